using Grpc.Core;
using Ratewright.Access.V1;

namespace Ratewright.Orchestrator;

internal sealed class AccessEndpoint : AccessService.AccessServiceBase
{
    public override Task<CallerDescription> GetCaller(GetCallerRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        return Task.FromResult(new CallerDescription { Name = caller.Name, Permissions = { caller.Permissions } });
    }
}
