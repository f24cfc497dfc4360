using Copula.Cli;

// Ctrl-C and SIGTERM keep their default of ending the process at once: files are written whole or not at all.
var terminal = Terminal.OfProcess();
AppDomain.CurrentDomain.UnhandledException += (_, stray) => Environment.Exit(App.Fail((Exception)stray.ExceptionObject, terminal));
return App.Run(args, terminal);
