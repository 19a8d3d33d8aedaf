using Ratewright.Tariff.Service;

return await ServiceHost.RunAsync(TariffEndpoint.Module, args);
