<?xml version="1.0" encoding="UTF-8"?>
<!-- What tools/gainsmith runs from, in a checkout and in the package alike. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>${project.build.directory}/gainsmith.jar</source>
      <outputDirectory>lib</outputDirectory>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib/deps</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <scope>runtime</scope>
      <!-- Annotations for checkers, which nothing reads at run time. -->
      <excludes>
        <exclude>com.github.spotbugs:spotbugs-annotations</exclude>
        <exclude>com.google.code.findbugs:jsr305</exclude>
        <exclude>jakarta.annotation:jakarta.annotation-api</exclude>
        <exclude>org.checkerframework:checker-qual</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</component>
