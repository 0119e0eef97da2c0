# The settings of the job in compose.yaml.
input: kafka://kafka:9092/samples
output: kafka://kafka:9092/predictions
learner: auto
dimension: 20
parallelism: 2
state: /state/deco
