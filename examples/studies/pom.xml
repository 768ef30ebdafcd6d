<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.spcrossfit</groupId>
    <artifactId>spcrossfit-parent</artifactId>
    <version>${revision}</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>spcrossfit-studies</artifactId>
  <description>Simulation studies, written against the public API alone</description>

  <dependencies>
    <dependency>
      <groupId>org.spcrossfit</groupId>
      <artifactId>spcrossfit-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
