using Ratewright.Reinsurance.Service;

return await ServiceHost.RunAsync(ReinsuranceEndpoint.Module, args);
