# Writes expected.json: what R computes for each script in cases/. Run from this folder: Rscript make.R
# The tests read only the JSON, so they need no R.
suppressMessages({library(nlme); library(jsonlite); library(car); library(emmeans); library(lmtest); library(sandwich); library(clubSandwich)})

cases <- list()
example <- function(name) read.csv(file.path("../../examples/data", paste0(name, ".csv")), stringsAsFactors = TRUE)

# One column of one table, with the relative tolerance that the peer's own accuracy allows.
expect <- function(table, column, values, tolerance = 1e-8, model = "m1") {
  list(model = unbox(model), table = unbox(table), column = unbox(column), values = unname(c(values)), tolerance = unbox(tolerance))
}

add <- function(data, script, ...) {
  expectations <- do.call(c, lapply(list(...), function(item) if (is.null(item$table)) item else list(item)))
  cases[[length(cases) + 1]] <<- list(data = unbox(data), script = unbox(script), expect = expectations)
}

from_lm <- function(fit, name = "ols") {
  s <- summary(fit)
  coefficients <- paste0(name, ".coefficients")
  with_aliased <- function(values) replace(coef(fit), !is.na(coef(fit)), values)
  list(expect(coefficients, "estimate", coef(fit)), expect(coefficients, "se", with_aliased(s$coefficients[, 2])),
       expect(coefficients, "p", with_aliased(s$coefficients[, 4]), 1e-6), expect(coefficients, "upper", confint(fit)[, 2]),
       expect(paste0(name, ".fit"), "loglik", logLik(fit)), expect(paste0(name, ".fit"), "bic", BIC(fit)))
}

tight <- glsControl(tolerance = 1e-10, msTol = 1e-12, maxIter = 500, msMaxIter = 500)

from_gls <- function(fit, tolerance = 2e-4) {
  list(expect("wls.coefficients", "estimate", coef(fit), tolerance), expect("wls.coefficients", "se", sqrt(diag(vcov(fit))), tolerance),
       expect("wls.fit", "sigma", fit$sigma, tolerance), expect("wls.fit", "loglik", logLik(fit), 1e-7),
       expect("wls.fit", "aic", AIC(fit), 1e-7), expect("wls.fit", "bic", BIC(fit), 1e-7))
}

# nlme's Hessian is a rough finite difference, hence the wider tolerance.
from_intervals <- function(fit) {
  bounds <- with(intervals(fit, which = "var-cov"), rbind(if (exists("corStruct")) corStruct, if (exists("varStruct")) varStruct))
  list(expect("wls.parameters", "estimate", bounds[, "est."], 2e-4),
       expect("wls.parameters", "lower", bounds[, "lower"], 1e-2), expect("wls.parameters", "upper", bounds[, "upper"], 1e-2))
}

for (file in sort(list.files("cases", full.names = TRUE))) source(file)
writeLines(c("[", paste(sapply(cases, toJSON, digits = 13, na = "null"), collapse = ",\n"), "]"), "expected.json")
