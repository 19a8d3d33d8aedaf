using Ratewright.Experience.Service;

return await ServiceHost.RunAsync(ExperienceEndpoint.Module, args);
