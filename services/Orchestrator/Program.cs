using Ratewright.Orchestrator;

return args is ["--migrate"]
    ? await OrchestratorModule.MigrateAsync()
    : await ServiceHost.RunAsync(OrchestratorModule.Module, args);
