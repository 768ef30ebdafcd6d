JAR := java/bridge/target/spcrossfit.jar

.PHONY: jar
jar:
	mvn -q -B -DskipTests -Dmaven.test.skip -pl java/bridge -am package
	install -D -m 644 $(JAR) r-package/inst/java/spcrossfit.jar
	install -D -m 644 $(JAR) python-package/src/spcrossfit/spcrossfit.jar
