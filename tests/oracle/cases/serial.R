# ARMA errors with groups, gaps and weights, against nlme.
d <- example("lake_huron")
for (method in c("REML", "ML")) {
  for (order in list(c(1, 0), c(0, 1), c(1, 1), c(3, 0), c(0, 2))) {
    fit <- gls(level ~ I(year - 1900), d, corARMA(form = ~ year, p = order[1], q = order[2]), method = method, control = tight)
    add("lake_huron", sprintf("model level ~ I(year - 1900); errors arma(%d, %d) over year estimate by %s", order[1], order[2], method),
        from_gls(fit), if (max(order) == 1) from_intervals(fit) else list())
  }
}

d <- example("airquality")
d$day <- seq_len(nrow(d))
fit <- gls(log(Ozone) ~ Wind + Temp, d, corARMA(form = ~ day, p = 2), na.action = na.omit, control = tight)
add("airquality", "model log(Ozone) ~ Wind + Temp; errors ar(2) estimate", from_gls(fit))
add("airquality", "model log(Ozone) ~ Wind + Temp; errors ar(2) over date(1973, Month, Day) estimate", from_gls(fit))
fit <- gls(Ozone ~ Wind, d, corAR1(form = ~ Day | Month), varFixed(~ Temp), na.action = na.omit, control = tight)
add("airquality", "model Ozone ~ Wind; weights 1 / Temp; errors ar(1) over Day within Month estimate", from_gls(fit), from_intervals(fit))

d <- example("ovary")
# From its default start nlme stops at a lower peak, -786.218.
add("ovary", "model follicles ~ Time; errors arma(2, 1) within Mare estimate",
    from_gls(gls(follicles ~ Time, d, corARMA(c(0.7, 0.1, 0), ~ 1 | Mare, p = 2, q = 1), control = tight), 1e-3))
fit <- gls(follicles ~ Time, d, corARMA(c(0.5, 0.2, -0.3), ~ 1 | Mare, p = 2, q = 1, fixed = TRUE), method = "ML")
add("ovary", "model follicles ~ Time; errors arma(phi = [0.5, 0.2], theta = -0.3) within Mare",
    expect("wls.coefficients", "estimate", coef(fit)), expect("wls.coefficients", "se", sqrt(diag(vcov(fit)))), expect("wls.fit", "loglik", logLik(fit)))
