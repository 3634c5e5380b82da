/**
 * The {@code doctor} command: checks in seconds that a job's ranks have what a long run needs. Each
 * rank makes a {@code RankReport}, and {@code Diagnosis} judges them all. Internal.
 */
package org.gainsmith.run.doctor;
