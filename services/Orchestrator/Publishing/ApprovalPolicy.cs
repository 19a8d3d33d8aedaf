namespace Ratewright.Orchestrator;

/// <summary>Whether a tariff goes into service only once a second person has approved it.</summary>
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
}
