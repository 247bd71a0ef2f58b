# Correlation structures and variance functions, alone and together, against nlme.
d <- example("orthodont")
d$visit <- d$age / 2 - 3
d <- d[seq_len(nrow(d)) %% 9 != 0, ]
some <- "where row() != 9 * floor(row() / 9); model distance ~ Sex * age;"
peer <- function(...) gls(distance ~ Sex * age, d, ..., control = tight)

fit <- peer(corCompSymm(form = ~ 1 | Subject), varIdent(form = ~ 1 | age))
add("orthodont", paste(some, "errors exchangeable within Subject estimate; variance groups(age) estimate"), from_gls(fit), from_intervals(fit))
fit <- peer(corSymm(form = ~ visit | Subject), varExp(form = ~ age), method = "ML")
add("orthodont", paste(some, "errors unstructured over age within Subject estimate; variance exp(age) estimate by ml"), from_gls(fit), from_intervals(fit))
add("orthodont", paste(some, "errors toeplitz over age within Subject estimate"), from_gls(peer(corARMA(form = ~ visit | Subject, p = 3))))
fit <- peer(corCAR1(form = ~ age | Subject), varComb(varFixed(~ age), varPower(form = ~ age)))
# Here nlme's own Hessian moves by 3% with its step, so the intervals come from its likelihood at fixed values.
best <- unname(coef(fit$modelStruct))
at <- function(p) -c(logLik(peer(corCAR1(plogis(p[1]), ~ age | Subject, fixed = TRUE), varPower(form = ~ age, fixed = p[2] + 0.5))))
ends <- function(side) (function(p) c(plogis(p[1]), p[2]))(best + side * qnorm(0.975) * sqrt(diag(solve(optimHess(best, at)))))
add("orthodont", paste(some, "errors car(1) over age within Subject estimate; weights 1 / age; variance power(age) estimate"), from_gls(fit),
    expect("wls.parameters", "lower", ends(-1), 1e-3), expect("wls.parameters", "upper", ends(1), 1e-3))
add("orthodont", paste(some, "errors ar(1) over age / 2 within Subject estimate; variance power(age, delta = 0.5) * groups(Sex, ratio = 2); report ols"),
    from_lm(lm(distance ~ Sex * age, d)))

d <- example("body_weight")
add("body_weight", "model weight ~ Time * factor(Diet); errors exponential over Time within Rat estimate; variance power(fitted) estimate",
    from_gls(gls(weight ~ Time * factor(Diet), d, corExp(form = ~ Time | Rat), varPower(), control = glsControl(tolerance = 1e-8)), 2e-3)[1:3])
add("airquality", "model Ozone ~ Temp; variance const_power(Wind) estimate",
    from_gls(gls(Ozone ~ Temp, example("airquality"), weights = varConstPower(0.01, -2, ~ Wind), na.action = na.omit, control = tight), 1e-3)[-3])

d <- example("wheat")
kernels <- list(exponential = corExp, gaussian = corGaus, spherical = corSpher, linear = corLin, rational = corRatio)
for (name in names(kernels)) {
  fit <- gls(yield ~ latitude, d, kernels[[name]](c(9, 0.45), ~ latitude + longitude, nugget = TRUE, fixed = TRUE), method = "ML")
  add("wheat", sprintf("model yield ~ latitude; errors %s(range = 9, nugget = 0.45) over latitude, longitude", name),
      expect("wls.coefficients", "estimate", coef(fit)), expect("wls.coefficients", "se", sqrt(diag(vcov(fit)))), expect("wls.fit", "loglik", logLik(fit)))
}
fit <- gls(yield ~ latitude, d, corGaus(c(10, 0.3), ~ latitude + longitude | Block, nugget = TRUE), control = tight)
add("wheat", "model yield ~ latitude; errors gaussian(nugget = true) over latitude, longitude within Block estimate", from_gls(fit), from_intervals(fit))

# nlme has no Matern and no great circle, so these use the dense formula.
from_dense <- function(y, x, v) {
  root <- t(chol(v))
  fit <- lm(forwardsolve(root, y) ~ 0 + forwardsolve(root, x))
  list(expect("wls.coefficients", "estimate", coef(fit)), expect("wls.coefficients", "se", sqrt(diag(vcov(fit)))))
}
for (nu in c(0.8, 1.5, 2.5)) {
  u <- as.matrix(dist(d[c("latitude", "longitude")])) / 4
  v <- ifelse(u == 0, 1, 0.7 * 2^(1 - nu) / gamma(nu) * u^nu * besselK(u, nu))
  add("wheat", sprintf("model yield ~ latitude; errors matern(nu = %g, range = 4, nugget = 0.3) over latitude, longitude", nu), from_dense(d$yield, cbind(1, d$latitude), v))
}
north <- d$latitude * pi / 180
half <- function(angle) sin(outer(angle, angle, "-") / 2)^2
km <- 2 * 6371.0088 * asin(sqrt(half(north) + outer(cos(north), cos(north)) * half(d$longitude * pi / 180)))
add("wheat", 'model yield ~ latitude; errors exponential(range = 500, distance = "great_circle") over longitude, latitude',
    from_dense(d$yield, cbind(1, d$latitude), exp(-km / 500)))

d <- example("co2")
fit <- arima(d$ppm, c(1, 0, 1), list(order = c(1, 0, 1), period = 12), xreg = seq_len(nrow(d)), fixed = c(0.8, -0.3, 0.9, -0.5, NA, NA),
             transform.pars = FALSE, method = "ML", SSinit = "Rossignol2011", optim.control = list(reltol = 1e-14))
add("co2", "model ppm ~ row(); errors sarma(phi = 0.8, theta = -0.3, seasonal_phi = 0.9, seasonal_theta = -0.5, period = 12) over date",
    expect("wls.coefficients", "estimate", coef(fit)[5:6], 1e-5), expect("wls.fit", "loglik", fit$loglik))
