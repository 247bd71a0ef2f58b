# Tests, means, robust errors and diagnostics, against car, emmeans, sandwich, clubSandwich and lmtest.
from_test <- function(table, f, p, df) list(expect(table, "f", f), expect(table, "p", p, 1e-6), expect(table, "df", df))

d <- example("airquality")
d <- d[!is.na(d$Ozone), ]
d$Month <- factor(d$Month)
model <- "model log(Ozone) ~ factor(Month) * Wind + poly(Temp, 2); weights Day; report"
fit <- lm(log(Ozone) ~ Month * Wind + poly(Temp, 2), d, weights = Day)
a <- head(anova(fit), -1)
add("airquality", paste(model, "anova(type = 1)"), from_test("anova", a$F, a$Pr, a$Df))
a <- head(Anova(fit), -1)
add("airquality", paste(model, "anova"), from_test("anova", a$F, a$Pr, a$Df))
a <- head(Anova(update(fit, contrasts = list(Month = contr.sum)), type = 3), -1)[-1, ]
add("airquality", paste(model, "anova(type = 3)"), from_test("anova", a$F, a$Pr, a$Df))
add("airquality", sub("(Month)", "(Month, ref = 9)", paste(model, "anova(type = 3)"), fixed = TRUE), from_test("anova", a$F, a$Pr, a$Df))
a <- linearHypothesis(fit, c("Month6 - 0.5 * Month7 = 1", "Wind + Month8:Wind = 0"))[2, ]
add("airquality", paste(model, "test(Month[6] - 1 == Month[7] / 2, -Wind == Wind:Month[8], 2 * Wind + 2 * `Month[8]:Wind` == 0)"), from_test("test", a$F, a$Pr, a$Df))

from_means <- function(grid, tolerance = 1e-8) {
  means <- as.data.frame(grid)
  pairs <- as.data.frame(contrast(grid, "revpairwise"))
  list(expect("means", "estimate", means$emmean, tolerance), expect("means", "se", means$SE, tolerance), expect("means", "upper", means$upper.CL, tolerance),
       expect("means.contrasts", "estimate", pairs$estimate, tolerance), expect("means.contrasts", "se", pairs$SE, tolerance),
       expect("means.contrasts", "p_adjusted", pairs$p.value, 1e-5))
}
add("airquality", "model log(Ozone) ~ factor(Month) * log(Wind); report means(Month)", from_means(suppressMessages(emmeans(lm(log(Ozone) ~ Month * log(Wind), d), "Month"))))
w <- example("warpbreaks")
add("warpbreaks", "model breaks ~ wool * tension; report means(tension, each = wool)", from_means(emmeans(lm(breaks ~ wool * tension, w), ~ tension | wool)))
holed <- lm(breaks ~ wool * tension, w, subset = wool == "A" | tension != "L")
a <- head(Anova(holed), -1)
add("warpbreaks", 'where wool == "A" or tension != "L"; model breaks ~ wool * tension; report means(tension), anova',
    from_means(suppressMessages(emmeans(holed, "tension")))[1:5], from_test("anova", a$F, a$Pr, a$Df))

s <- example("savings")
fit <- lm(sr ~ pop15 + ddpi, s, weights = pop75)
add("savings", "model sr ~ pop15 + ddpi; weights pop75; report robust(hc0), robust(hc1), robust(hc2), robust(hc3), robust(hac, lags = 3)",
    expect("robust", "se", sqrt(c(sapply(0:3, function(type) diag(vcovHC(fit, paste0("HC", type)))), diag(NeweyWest(fit, 3, prewhite = FALSE))))))
o <- example("ovary")
fit <- lm(follicles ~ Time + I(Time^2), o)
a <- coef_test(fit, "CR2", cluster = o$Mare)
add("ovary", "model follicles ~ Time + I(Time^2); report robust(cr2, cluster = Mare)", expect("robust", "se", a$SE), expect("robust", "df", a$df), expect("robust", "p", a$p_Satt))
fit <- gls(follicles ~ Time, o, corAR1(0.7, ~ 1 | Mare, fixed = TRUE))
add("ovary", "model follicles ~ Time; errors ar(phi = 0.7) within Mare; report robust(cr1)", expect("robust", "se", sqrt(diag(vcovCR(fit, type = "CR1S")))))

for (rows in c(5, 11, 50)) {
  fit <- lm(sr ~ pop15, head(s, rows))
  e <- resid(fit)
  moment <- function(k) mean(e^k) / mean(e^2)^(k / 2)
  jb <- rows * (moment(3)^2 + (moment(4) - 3)^2 / 4) / 6
  tests <- list(dwtest(fit, alternative = "two.sided", iterations = 200), bgtest(fit), Box.test(e, 3, "Ljung"), bptest(fit), shapiro.test(e),
                list(statistic = jb, p.value = pchisq(jb, 2, lower.tail = FALSE)))
  add("savings", sprintf("where row() <= %d; model sr ~ pop15; report diagnostics(lags = 3)", rows),
      expect("diagnostics", "statistic", sapply(tests, `[[`, "statistic"), 1e-7), expect("diagnostics", "p", sapply(tests, `[[`, "p.value"), 1e-5))
}

h <- example("lake_huron")
fit <- gls(level ~ year, h, corAR1(0.7, fixed = TRUE))
add("lake_huron", "model level ~ year; errors ar(phi = 0.7); report acf(lags = 8)",
    expect("acf", "raw", acf(resid(fit), 8, plot = FALSE)$acf[-1]), expect("acf", "partial", pacf(resid(fit), 8, plot = FALSE)$acf),
    expect("acf", "whitened", acf(resid(fit, "normalized"), 8, plot = FALSE)$acf[-1]))

cars <- example("cars")
a <- anova(lm(dist ~ speed, cars, weights = 1 / speed), lm(dist ~ factor(speed), cars, weights = 1 / speed))[2, ]
add("cars", "model dist ~ speed; weights 1 / speed; report lack_of_fit", from_test("lack_of_fit", a$F, a$Pr, a$Df))

subsets <- lapply(0:4, function(size) {
  fits <- lapply(combn(names(s)[-1], size, simplify = FALSE), function(terms) lm(reformulate(c("1", terms), "sr"), s, weights = pop75))
  fits[[which.min(sapply(fits, deviance))]]
})
add("savings", "model sr ~ .; weights pop75; report selection",
    expect("selection", "aic", sapply(subsets, AIC)), expect("selection", "bic", sapply(subsets, BIC)),
    expect("selection", "adj_r2", sapply(subsets, function(fit) summary(fit)$adj.r.squared)),
    expect("selection", "cp", sapply(subsets, function(fit) extractAIC(fit, sigma(subsets[[5]])^2)[2])))

d <- example("orthodont")
fits <- list(gls(distance ~ age, d), gls(distance ~ age, d, corCompSymm(form = ~ 1 | Subject)), gls(distance ~ age, d, corSymm(form = ~ 1 | Subject), varIdent(form = ~ 1 | Sex)))
add("orthodont", "model a: distance ~ age; model b: distance ~ age; errors exchangeable within Subject estimate
    model c: distance ~ age; errors unstructured over age within Subject estimate; variance groups(Sex) estimate; compare a, b, c",
    with(anova(fits[[1]], fits[[2]], fits[[3]]), list(expect("compare", "aic", AIC, 1e-7, "compare"), expect("compare", "bic", BIC, 1e-7, "compare"),
         expect("compare", "statistic", L.Ratio, 1e-5, "compare"), expect("compare", "p", `p-value`, 1e-4, "compare"))))

# Residuals, forecasts and Kenward-Roger from whole matrices.
new <- read.csv("new_children.csv")
all <- rbind(d[names(new)], new)
covariance <- function(phi, delta) outer(all$Subject, all$Subject, "==") * phi^abs(outer(all$age, all$age, "-")) * outer(all$age, all$age)^delta
x <- model.matrix(~ Sex + poly(age, 2), d)
fitted_rows <- seq_len(nrow(d))
x0 <- cbind(1, new$Sex == "Male", predict(poly(d$age, 2), new$age))
v <- covariance(0.8, 0.3)
inverse <- solve(v[fitted_rows, fitted_rows])
unscaled <- solve(t(x) %*% inverse %*% x)
beta <- unscaled %*% t(x) %*% inverse %*% d$distance
e <- drop(d$distance - x %*% beta)
s2 <- drop(e %*% inverse %*% e) / (nrow(d) - 4)
carried <- v[-fitted_rows, fitted_rows] %*% inverse
rest <- x0 - carried %*% x
root <- with(eigen(v[fitted_rows, fitted_rows]), vectors %*% (t(vectors) / sqrt(values)))
whitened <- lm(root %*% d$distance ~ 0 + I(root %*% x))
add("orthodont", 'model distance ~ Sex + poly(age, 2); errors car(phi = 0.8) over age within Subject; variance power(age, delta = 0.3)
    report predict("DATA/new_children.csv"), residuals(root = "symmetric"), transformed(root = "symmetric")',
    expect("predict", "estimate", x0 %*% beta), expect("predict", "se", sqrt(s2 * diag(x0 %*% unscaled %*% t(x0)))),
    expect("predict", "forecast", x0 %*% beta + carried %*% e),
    expect("predict", "forecast_se", sqrt(s2 * diag(v[-fitted_rows, -fitted_rows] - carried %*% v[fitted_rows, -fitted_rows] + rest %*% unscaled %*% t(rest)))),
    expect("residuals", "weighted", e / d$age^0.3), expect("residuals", "studentized", rstudent(whitened)), expect("residuals", "dffits", dffits(whitened)),
    expect("transformed", "z", root %*% d$distance), expect("transformed", "Sex[Male]", root %*% x[, 2]))

fit <- gls(distance ~ Sex + poly(age, 2), d, corCAR1(form = ~ age | Subject), varPower(form = ~ age), control = tight)
best <- c(coef(fit$modelStruct$corStruct, FALSE), coef(fit$modelStruct$varStruct), log(fit$sigma))
at <- function(p) exp(2 * p[3]) * covariance(p[1], p[2])[fitted_rows, fitted_rows]
negative_reml <- function(p) {
  root <- t(chol(at(p)))
  fit <- lm.fit(forwardsolve(root, x), forwardsolve(root, d$distance))
  sum(log(diag(root))) + sum(log(abs(diag(qr.R(fit$qr))))) + sum(fit$residuals^2) / 2
}
weights <- solve(optimHess(best, negative_reml, control = list(ndeps = rep(1e-4, 3))))
inverse <- solve(at(best))
phi <- solve(t(x) %*% inverse %*% x)
slopes <- lapply(1:3, function(i) (at(best + 1e-6 * (1:3 == i)) - at(best - 1e-6 * (1:3 == i))) %*% inverse %*% x / 2e-6)
p <- lapply(slopes, function(slope) t(x) %*% inverse %*% slope)
over_pairs <- function(term) Reduce(`+`, mapply(function(i, j) weights[i, j] * term(i, j), rep(1:3, 3), rep(1:3, each = 3), SIMPLIFY = FALSE))
adjusted <- phi + 2 * phi %*% over_pairs(function(i, j) t(slopes[[i]]) %*% inverse %*% slopes[[j]] - p[[i]] %*% phi %*% p[[j]]) %*% phi
df <- 2 * diag(phi)^2 / over_pairs(function(i, j) diag(phi %*% p[[i]] %*% phi) * diag(phi %*% p[[j]] %*% phi))
l <- diag(4)[-1, ]
parts <- lapply(p, function(slope) t(l) %*% solve(l %*% phi %*% t(l), l) %*% phi %*% slope %*% phi)
a1 <- over_pairs(function(i, j) sum(diag(parts[[i]])) * sum(diag(parts[[j]])))
a2 <- over_pairs(function(i, j) sum(diag(parts[[i]] %*% parts[[j]])))
b <- (a1 + 6 * a2) / 6
g <- (4 * a1 - 7 * a2) / (5 * a2)
constants <- c(g, 3 - g, 5 - g) / (9 + 2 * (1 - g))
m <- 4 + 5 / (3 * (2 / 3 * (1 + constants[1] * b) / ((1 - constants[2] * b)^2 * (1 - constants[3] * b))) * (1 - a2 / 3)^2 / 2 - 1)
f <- drop(coef(fit)[-1] %*% solve(adjusted[-1, -1], coef(fit)[-1])) / 3 * m * (1 - a2 / 3) / (m - 2)
model <- "model distance ~ Sex + poly(age, 2); errors car(1) over age within Subject estimate; variance power(age) estimate; inference"
add("orthodont", paste(model, "satterthwaite"), expect("wls.coefficients", "df", df, 1e-3))
add("orthodont", paste(model, "kenward_roger; report wls, test(Sex[Male] == 0, poly(age, 2)[1] == 0, poly(age, 2)[2] == 0)"),
    expect("wls.coefficients", "se", sqrt(diag(adjusted)), 1e-4), expect("test", "df_denominator", m, 1e-3), expect("test", "f", f, 1e-4), expect("wls.fit", "f", f, 1e-4))

welch <- t.test(breaks ~ wool, w[-(1:7), ])
for (method in c("reml", "residual_variance")) {
  add("warpbreaks", sprintf("where row() > 7; model breaks ~ wool; variance groups(wool) estimate by %s; inference satterthwaite; report anova", method),
      expect("anova", "df_denominator", welch$parameter, 1e-5), expect("anova", "p", welch$p.value, 1e-5))
}
