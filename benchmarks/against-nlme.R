# Fits seeded random problems with gls and with nlme, and counts those where gls's log-likelihood is the lower.
#   Rscript benchmarks/against-nlme.R PATH/TO/gls [PROBLEMS]
suppressMessages({library(nlme); library(jsonlite)})
arguments <- commandArgs(trailingOnly = TRUE)
count <- if (length(arguments) > 1) as.integer(arguments[2]) else 420
file <- tempfile(fileext = ".csv")
pick <- function(choices) choices[[sample.int(length(choices), 1)]]

panel <- function(groups, visits, dropout = 0.1) {
  d <- expand.grid(t = seq_len(visits), g = seq_len(groups))
  d[runif(nrow(d)) > dropout | d$g <= 3, ]
}
series <- function() if (runif(1) < 0.5) panel(1, sample(40:120, 1)) else panel(sample(6:12, 1), sample(8:14, 1))
sites <- function() data.frame(g = 1, east = runif(80, 0, 30), north = runif(80, 0, 30))[seq_len(sample(50:80, 1)), ]

arma <- function(p, q) function() {
  d <- series()
  phi <- c(runif(1, -0.5, 0.9), runif(1, -0.4, 0.05), 0.03)[seq_len(p)]
  acf <- ARMAacf(phi, runif(q, -0.7, 0.7), lag.max = 150)
  list(d, array(acf[abs(outer(d$t, d$t, "-")) + 1], c(nrow(d), nrow(d))), sprintf("arma(%d, %d) over t within g", p, q), corARMA(form = ~ t | g, p = p, q = q))
}
spatial <- function(name, peer, kernel) function() {
  d <- sites()
  nugget <- runif(1) < 0.7 || name == "gaussian"
  v <- kernel(as.matrix(dist(d[c("east", "north")])) / runif(1, 3, 10)) * if (nugget) 0.8 else 1
  diag(v) <- 1
  list(d, v, sprintf("%s(nugget = %s) over east, north", name, nugget), peer(form = ~ east + north, nugget = nugget))
}
spherical <- function(u) ifelse(u < 1, 1 - 1.5 * u + 0.5 * u^3, 0)

# Each gives the rows, their true correlation, and the structure in both languages.
structures <- list(
  independent = function() { d <- panel(8, 10); list(d, diag(nrow(d)), NULL, NULL) },
  ar1 = arma(1, 0), ar2 = arma(2, 0), ma1 = arma(0, 1), ma2 = arma(0, 2), arma11 = arma(1, 1), arma21 = arma(2, 1),
  car = function() {
    d <- series()
    d$t <- d$t + runif(nrow(d), -0.4, 0.4)
    list(d, runif(1, 0.2, 0.9)^abs(outer(d$t, d$t, "-")), "car(1) over t within g", corCAR1(form = ~ t | g))
  },
  exchangeable = function() {
    d <- panel(sample(10:30, 1), sample(3:7, 1))
    rho <- runif(1, -0.1, 0.8)
    list(d, rho + (1 - rho) * diag(nrow(d)), "exchangeable within g", corCompSymm(form = ~ 1 | g))
  },
  # AR(m - 1) over m visits is the same family as Toeplitz.
  toeplitz = function() {
    d <- panel(sample(20:40, 1), 4)
    list(d, 0.3 + 0.7 * 0.5^abs(outer(d$t, d$t, "-")), "toeplitz over t within g", corARMA(form = ~ t | g, p = 3))
  },
  unstructured = function() {
    visits <- sample(3:5, 1)
    d <- panel(sample(25:50, 1), visits)
    list(d, cov2cor(rWishart(1, 8, diag(visits) + 0.5)[, , 1])[d$t, d$t], "unstructured over t within g", corSymm(form = ~ t | g))
  },
  exponential = spatial("exponential", corExp, function(u) exp(-u)), gaussian = spatial("gaussian", corGaus, function(u) exp(-u^2)),
  spherical = spatial("spherical", corSpher, spherical), linear = spatial("linear", corLin, spherical),
  rational = spatial("rational", corRatio, function(u) 1 / (1 + u^2)))

variances <- list(
  list(NULL, function() NULL, function(d) 1), list(NULL, function() NULL, function(d) 1),
  list("variance power(z) estimate", function() varPower(form = ~ z), function(d) d$z^0.7),
  list("variance exp(z) estimate", function() varExp(form = ~ z), function(d) exp(-0.2 * d$z)),
  list("variance const_power(z) estimate", function() varConstPower(form = ~ z), function(d) 2 + d$z^1.5),
  list("variance groups(h) estimate", function() varIdent(form = ~ 1 | h), function(d) d$h),
  list("variance groups(h) * power(z) estimate", function() varComb(varIdent(form = ~ 1 | h), varPower(form = ~ z)), function(d) d$h * sqrt(d$z)),
  list("weights 1 / z", function() varFixed(~ z), function(d) sqrt(d$z)))

results <- do.call(rbind, lapply(seq_len(count), function(seed) {
  set.seed(seed)
  name <- names(structures)[seed %% length(structures) + 1]
  problem <- structures[[name]]()
  variance <- pick(if (name == "independent") variances[3:7] else variances)
  method <- pick(c("REML", "ML"))
  d <- transform(problem[[1]], x = rnorm(length(g)), z = runif(length(g), 0.5, 6), h = sample(3, length(g), TRUE))
  d$y <- 1 + d$x + variance[[3]](d) * drop(rnorm(nrow(d)) %*% chol(problem[[2]] * outer(d$g, d$g, "==")))
  write.csv(d, file, row.names = FALSE)
  script <- paste(c("model y ~ x + z", variance[[1]], if (!is.null(problem[[3]])) paste("errors", problem[[3]], "estimate")), collapse = "; ")
  output <- suppressWarnings(system2(arguments[1], c("run --format json --data", file, "-e", shQuote(paste(script, "by", method))), stdout = TRUE, stderr = FALSE))
  ours <- fromJSON(output, simplifyVector = FALSE)$results[[1]]$tables$wls.fit[[1]]
  peer <- tryCatch(c(logLik(suppressWarnings(gls(y ~ x + z, d, problem[[4]], variance[[2]](), method = method)))), error = function(e) NA)
  data.frame(seed, name, script, method, gain = if (is.null(ours)) -Inf else ours$loglik - peer, converged = isTRUE(ours$converged))
}))

compared <- results[!is.na(results$gain), ]
print(results[which(results$gain < -1e-4 | !results$converged), ], row.names = FALSE)
cat(sprintf("%d problems; nlme failed on %d. Of the other %d, gls is lower by more than 1e-4 on %d and higher on %d. gls did not converge on %d.\n",
            count, sum(is.na(results$gain)), nrow(compared), sum(compared$gain < -1e-4), sum(compared$gain > 1e-4), sum(!results$converged)))
quit(status = any(compared$gain < -1e-4))
