# DECO without compression, the method that DECO-EF builds on. With exact messages and gamma 1, a
# substep replaces each state by the weighted mean of its neighbourhood.
#   deco simulate --config conf/uncompressed-deco.yaml --input FILE --output DIR
learner: deco-ef
compressor: identity
gamma: 1
