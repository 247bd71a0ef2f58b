# The feasible estimators, step by step as methods are defined in docs/feasible.md.
d <- example("lake_huron")
x <- cbind(1, d$year)
estimators <- list(
  prais_winsten = function(u) coef(lm(embed(u, 3)[, 1] ~ 0 + embed(u, 3)[, -1])),
  yule_walker = function(u) ar.yw(u, FALSE, 2, demean = FALSE)$ar)
for (name in names(estimators)) {
  for (iterations in c(1, 60)) {
    u <- resid(lm(d$level ~ d$year))
    for (iteration in seq_len(iterations)) {
      phi <- estimators[[name]](u)
      root <- t(chol(toeplitz(ARMAacf(phi, lag.max = nrow(d) - 1))))
      fit <- lm(forwardsolve(root, d$level) ~ 0 + forwardsolve(root, x))
      u <- drop(d$level - x %*% coef(fit))
    }
    add("lake_huron", paste0("model level ~ year; errors ar(2) estimate by ", name, if (iterations == 1) "(iterations = 1)"),
        expect("wls.parameters", "estimate", phi), expect("wls.coefficients", "estimate", coef(fit)), expect("wls.coefficients", "se", sqrt(diag(vcov(fit)))))
  }
}

d <- example("ovary")
later <- which(duplicated(d$Mare))
u <- resid(lm(follicles ~ Time, d))
phi <- sum(u[later] * u[later - 1]) / sum(u[later - 1]^2)
quasi <- function(v) v[later] - phi * v[later - 1]
fit <- lm(quasi(d$follicles) ~ 0 + quasi(rep(1, nrow(d))) + quasi(d$Time))
add("ovary", "model follicles ~ Time; errors ar(1) within Mare estimate by cochrane_orcutt(iterations = 1)",
    from_lm(fit, "wls")[1:5], expect("wls.fit", "n", length(later)), expect("wls.fit", "dropped", 11))

d <- example("cars")
first <- lm(dist ~ speed, d)
add("cars", 'model dist ~ speed; variance regression(~ fitted, of = "absolute") estimate',
    from_lm(lm(dist ~ speed, d, weights = 1 / fitted(lm(abs(resid(first)) ~ fitted(first)))^2), "wls")[1:5])
second <- lm(resid(first)^2 ~ I(speed^2), d)
fit <- lm(dist ~ speed, d, weights = 1 / fitted(second))
add("cars", "model dist ~ speed; variance regression(~ I(speed^2)) estimate",
    from_lm(fit, "wls")[1:5], expect("wls.parameters", "estimate", coef(second)), expect("wls.fit", "sigma", sigma(fit)))
