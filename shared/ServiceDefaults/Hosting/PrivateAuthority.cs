using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Ratewright.ServiceDefaults;

/// <summary>A certificate authority of the insurer's own, which is trusted in place of the system's.</summary>
public sealed class PrivateAuthority
{
    private readonly X509Certificate2Collection _certificates;

    private PrivateAuthority(X509Certificate2Collection certificates) => _certificates = certificates;

    /// <param name="setting">The name of the setting that holds the PEM file's path.</param>
    /// <returns>Null if it is not set.</returns>
    /// <exception cref="SettingException">The file cannot be read, or holds no certificate.</exception>
    public static PrivateAuthority? Read(Settings settings, string setting)
    {
        if (settings[setting] is not { } file)
            return null;
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPemFile(file);
        }
        catch (Exception failure) when (failure is IOException or CryptographicException or UnauthorizedAccessException)
        {
            throw new SettingException(setting, $"cannot be loaded: {failure.Message}");
        }

        if (certificates.Count == 0)
            throw new SettingException(setting, "holds no PEM certificate");
        return new PrivateAuthority(certificates);
    }

    /// <summary>Accepts the chains that lead to this authority, and no other.</summary>
    public X509ChainPolicy NewPolicy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.AddRange(_certificates);
        return policy;
    }
}
