using Ratewright.Frequency.Service;

return await ServiceHost.RunAsync(FrequencyEndpoint.Module, args);
