using Ratewright.Cli;

StartupProfile.Replay(args);
if (!args.Contains("serve"))
    HeapSweeper.Start();
return await CommandLine.RunAsync(args);
