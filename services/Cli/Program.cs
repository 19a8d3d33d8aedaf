using Ratewright.Cli;

StartupProfile.Replay(args);
return await CommandLine.RunAsync(args);
