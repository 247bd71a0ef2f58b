# Every formula operator, against lm. The text is the same in both languages.
d <- example("orthodont")
d$arm <- factor(c("a", "b", "c")[seq_len(nrow(d)) %% 3 + 1])
d$z <- sin(seq_len(nrow(d)))
derived <- 'let third = row() - 3 * floor(row() / 3); let arm = if(third == 0, "a", if(third == 1, "b", "c")); let z = sin(row());'
for (terms in c("age", "0 + age", "age - 1", "-1 + Sex * arm", "Sex * arm * z", "Sex:arm", "0 + Sex:arm", "Sex / age", "(Sex + arm) / z",
                "z:arm + Sex", "arm:Sex + Sex", "(age + z + Sex)^2", "(age + z + Sex)^3 - age:z", "age %in% Sex", "0 + age + age:Sex + arm",
                "0 + z:Sex + z:arm", "z:Sex + Sex:arm", "poly(age, 3) * Sex", "poly(z, 2, raw = TRUE):arm", "factor(age) + I(z^2)",
                "I(z > 0) * age", "(age > 10) + z", "log(age) + offset(z / 2)", "age + I(2 * age) + z", "1", "0 + z + 1", "Sex * arm - Sex")) {
  add("orthodont", paste(derived, "model distance ~", terms), from_lm(lm(as.formula(paste("distance ~", terms)), d)))
}
add("orthodont", 'model distance ~ factor(age, ref = 12)', from_lm(lm(distance ~ relevel(factor(age), "12"), d)))
add("savings", "model sr ~ . - dpi", from_lm(lm(sr ~ . - dpi, example("savings"))))

d <- example("airquality")
add("airquality", "model log(Ozone) ~ poly(Temp, 2) + Solar.R", from_lm(lm(log(Ozone) ~ poly(Temp, 2) + Solar.R, d)))
add("airquality", "model Temp ~ harmonics(Day, period = 30, order = 2); weights Wind",
    from_lm(lm(Temp ~ sin(2 * pi * Day / 30) + cos(2 * pi * Day / 30) + sin(4 * pi * Day / 30) + cos(4 * pi * Day / 30), d, weights = Wind), "wls"))
add("cars", "model dist ~ speed; weights if(speed > 23, 0, 1 / speed)",
    from_lm(lm(dist ~ speed, example("cars"), weights = ifelse(speed > 23, 0, 1 / speed)), "wls"))
