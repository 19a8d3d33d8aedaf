using Ratewright.Cli;

return await CommandLine.RunAsync(args);
