using Ratewright.WebConsole;

return await ServiceHost.RunAsync(ConsoleModule.Module, args);
