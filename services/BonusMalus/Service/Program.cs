using Ratewright.BonusMalus.Service;

return await ServiceHost.RunAsync(BonusMalusEndpoint.Module, args);
