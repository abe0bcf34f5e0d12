<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.temperedot</groupId>
    <artifactId>tempered-ot-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tempered-ot-benchmarks</artifactId>
  <name>Tempered OT: benchmarks</name>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.temperedot</groupId>
      <artifactId>tempered-ot-common</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jgrapht</groupId>
      <artifactId>jgrapht-core</artifactId>
      <version>1.5.2</version>
    </dependency>
  </dependencies>
</project>
