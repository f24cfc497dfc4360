# Times one job in an R package: Rscript bench/peers.R JOB PACKAGE FILE [once]
# Prints the seconds for one unit of work, and an estimate of theta to compare with ours.
arguments <- commandArgs(trailingOnly = TRUE)
if (!suppressMessages(require(arguments[2], character.only = TRUE, quietly = TRUE))) quit(status = 1)
set.seed(1)
wide <- read.csv(arguments[3])
once <- length(arguments) > 3

long <- function() {
  both <- function(first, second) c(rbind(first, second))
  data.frame(id = rep(seq_len(nrow(wide)), each = 2), ind = 1:2,
             obs_time = both(wide$time1, wide$time2), status = both(wide$status1, wide$status2))
}
ranks <- function() apply(-cbind(wide$time1, wide$time2), 2, rank) / (nrow(wide) + 1)

# Each job gives its number of units, its work, and how to get theta from the work's result.
job <- switch(arguments[1],
  concordance = list(1, function() Test.Gumbel(wide$time1, wide$time2, wide$status1, wide$status2, U.plot = FALSE),
                     function(result) 1 + result[["theta2"]]),
  `information-ratio` = {
    data <- with(wide, data.frame(id = seq_along(time1), event_time.L = time1, status.L = status1, event_time.R = time2, status.R = status2))
    replicates <- if (once) 200 else 20
    # IRsurv returns only its p-value, so theta comes from the function that it calls for its fit.
    list(replicates, function() IRsurv(data, censoring = "rc", copula = "clayton", R = replicates),
         function(result) CopulaCenR:::MLE_copula_np_PMLE_eta(data, copula = "clayton"))
  },
  kendall = {
    u <- ranks()
    list(100, function() BiCopGofTest(u[, 1], u[, 2], family = 3, method = "kendall", B = 100),
         function(result) BiCopEst(u[, 1], u[, 2], family = 3)$par)
  },
  `empirical-copula` = {
    u <- ranks()
    # The default optimiser can stop at its starting value. It is timed, being the faster, and theta comes from BFGS.
    list(200, function() suppressWarnings(gofCopula(claytonCopula(), u, N = 200, verbose = FALSE)),
         function(result) coef(fitCopula(claytonCopula(), u, optim.method = "BFGS")))
  },
  weibull = {
    eyes <- read.csv("data/retinopathy.csv")
    data <- with(eyes, data.frame(id, ind = 2 - treated, obs_time = time, status, treated, adult, both = treated * adult))
    list(1, function() rc_par_copula(data, c("treated", "adult", "both"), copula = "Clayton", m.dist = "Weibull"),
         function(result) tail(result$estimates, 1))
  },
  `semi-competing` = list(1, function() with(wide, Weib.reg.Clayton(time1, time2, status1, status2, x, x)),
                          function(result) result$alpha[["Estimate"]]),
  `herds-weibull` = list(1, function() SunclarcoModel(wide, "time", "status", "id", "x", stage = 1, copula = "Clayton", marginal = "Weibull"),
                         function(result) result$Parameters["theta", 1]),
  `herds-cox` = list(1, function() twostageMLE(phreg(Surv(time, status) ~ x + cluster(id), wide), data = wide),
                     function(result) result$theta),
  cox = {
    data <- cbind(long(), x = rep(wide$x, each = 2))
    work <- function() twostageMLE(phreg(Surv(obs_time, status) ~ x + cluster(id), data), data = data)
    list(1, work, function(result) result$theta)
  })

timed <- function() system.time(capture.output(result <<- job[[2]]()))[["elapsed"]]
seconds <- timed()
if (!once && seconds < 10) seconds <- median(replicate(3, timed()))
cat("\n", seconds / job[[1]], " ", job[[3]](result), "\n", sep = "")
