# Rscript race.R FOLDER SHOPS RUNS SEED
# irace on FOLDER's parameters.txt and defaults.txt. It asks for runs on stdout, and reads their costs from stdin.
suppressPackageStartupMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)
answers <- file("stdin", "r")

say <- function(word, ...) cat("\n@", word, ..., "\n")
values <- function(configuration) vapply(configuration, as.character, "")

run_all <- function(experiments, ...) {
  for (each in experiments) say("run", each$instance, each$seed, values(each$configuration))
  say("wait")
  flush(stdout())
  lapply(as.numeric(readLines(answers, length(experiments))), function(cost) list(cost = cost, time = NA))
}

setwd(arguments[1])
parameters <- readParameters("parameters.txt")
scenario <- list(
  instances = as.character(seq_len(as.integer(arguments[2])) - 1),
  maxExperiments = as.integer(arguments[3]),
  seed = as.integer(arguments[4]),
  testType = "F-test",
  configurationsFile = "defaults.txt",
  targetRunner = function(experiment, scenario) stop("runs go through run_all"),
  targetRunnerParallel = run_all,
  logFile = "",
  quiet = TRUE
)
elites <- irace(scenario = checkScenario(scenario), parameters = parameters)
say("best", values(elites[1, parameters$names]))
