using Grpc.Core;

namespace Ratewright.Orchestrator;

/// <summary>Whether a name's prices change only once a second person has approved the change.</summary>
internal sealed class ApprovalPolicy
{
    /// <exception cref="SettingException">Approval is required of a server that cannot tell callers apart.</exception>
    public ApprovalPolicy(Settings settings, AccessControl access)
    {
        IsRequired = settings.Flag(Setting.RequireApproval, false);
        if (IsRequired && access.IsOpen)
            throw new SettingException(
                Setting.RequireApproval,
                $"needs callers who can be told apart: set {Setting.PublishKeys} or {Setting.JwtIssuer}"
            );
    }

    public bool IsRequired { get; }

    /// <param name="proposal">What the caller should propose instead, and how.</param>
    /// <exception cref="RefusalException">No caller may make a change alone.</exception>
    public void RequireOnePersonSuffices(string proposal)
    {
        if (IsRequired)
            throw new RefusalException(
                StatusCode.FailedPrecondition,
                $"this server changes prices only with a second person's approval: propose {proposal}"
            );
    }
}
