"""Calls the jar's entry point inside a running session, as a Databricks job does.

spark-submit --jars tempered-ot.jar guest.py BUCKET_URI FOLDER_URI
"""

import sys

from py4j.protocol import Py4JJavaError
from pyspark.sql import SparkSession

bucket, folder = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()


def call(command: str) -> None:
    words = command.split()
    gateway = spark.sparkContext._gateway
    arguments = gateway.new_array(gateway.jvm.String, len(words))
    for position, word in enumerate(words):
        arguments[position] = word
    gateway.jvm.io.temperedot.internal.cli.Main.main(arguments)


stores, hubs = f"{bucket}examples/stores.csv", f"{bucket}examples/hubs.csv"
places = f"--source {stores} --target {hubs} --features x,y --metric euclidean"
call(f"match {places} --by region --target-max docks --format csv --output {folder}/pairs")
matched = spark.read.csv(stores, header=True).count()
assert spark.read.parquet(f"{folder}/pairs/plan").count() == matched
assert spark.read.csv(f"{folder}/pairs/plan.csv", header=True).count() == matched

north = "--source-where region='north' --target-where region='north'"
call(f"convert {places} {north} --output {folder}/blocks")
assert spark.read.parquet(f"{folder}/blocks").count() > 0

# So many links that plan.csv takes several parts of an upload.
points = f"--source {bucket}sources.parquet --target {bucket}sources.parquet --target-where lat<47"
call(f"solve {points} --metric haversine --t 1 --lambda 0.001 --format csv --output {folder}/dense")
links = spark.read.parquet(f"{folder}/dense/plan").count()
assert spark.read.csv(f"{folder}/dense/plan.csv", header=True).count() == links

call(f"verify {folder}/earlier")
sources = spark.read.parquet(f"{folder}/earlier/sources").count()
call(f"apply {folder}/earlier --top-k 1 --output {folder}/best")
assert spark.read.parquet(f"{folder}/best").count() == sources
call(f"round {folder}/earlier --output {folder}/drawn")
assert spark.read.parquet(f"{folder}/drawn/plan").where("mass != round(mass)").isEmpty()

try:
    call(f"solve --cost {folder}/absent --output {folder}/none")
    raise AssertionError("A refusal must reach the caller.")
except Py4JJavaError as refusal:
    assert refusal.java_exception.getMessage().startswith("invalid_input")

assert spark.range(3).count() == 3
print("The session outlived every command.")
