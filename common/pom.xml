<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.temperedot</groupId>
    <artifactId>tempered-ot-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tempered-ot-common</artifactId>
  <name>Tempered OT: solvers</name>

  <dependencies>
    <dependency>
      <groupId>org.jgrapht</groupId>
      <artifactId>jgrapht-core</artifactId>
      <version>1.5.2</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.ojalgo</groupId>
      <artifactId>ojalgo</artifactId>
      <version>55.1.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.15.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- For everyday work: all but the tests on large and hard inputs. -->
    <profile>
      <id>quick</id>
      <properties>
        <test>*Test, !*InputsTest, !*AwkwardProblemsTest, !Sharded*, !*StartTest, !Sharp*, !Skipped*, !ConstraintsTest</test>
      </properties>
    </profile>
  </profiles>
</project>
