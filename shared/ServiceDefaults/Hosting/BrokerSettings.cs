using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Ratewright.ServiceDefaults;

/// <summary>The broker that the settings name, and which certificates it may show.</summary>
internal static class BrokerSettings
{
    /// <exception cref="SettingException">The address or the authority is missing or wrong.</exception>
    public static Broker Read(Settings settings)
    {
        var url = settings.Url(
            Setting.BrokerUrl,
            "the broker's address, as amqp://user:password@host:5672/vhost",
            "amqp",
            "amqps"
        );
        var authority = PrivateAuthority.Read(settings, Setting.BrokerCaCertificate);
        if (authority is not null && url.Scheme != "amqps")
            throw new SettingException(Setting.BrokerCaCertificate, $"needs amqps:// in {Setting.BrokerUrl}");
        try
        {
            return new Broker(url, (_, certificate, chain, errors) =>
                Trusts(url.Host, authority, certificate, chain, errors)
            );
        }
        catch (ArgumentException)
        {
            throw new SettingException(
                Setting.BrokerUrl,
                "must look like amqp://user:password@host:5672/vhost, with special characters percent-encoded"
            );
        }
    }

    /// <summary>Waits for the broker at start-up. A refused login or certificate does not pass by waiting.</summary>
    public static Task ReachAsync(Broker broker, Settings settings) =>
        settings.ReachAsync(Setting.BrokerUrl, broker.DeclareAsync, failure =>
            !Broker.IsRefusedLogin(failure) && failure.GetBaseException() is not AuthenticationException
        );

    /// <exception cref="AuthenticationException">
    /// The certificate is refused. Answering false would lose the reason.
    /// </exception>
    private static bool Trusts(
        string host,
        PrivateAuthority? authority,
        X509Certificate? certificate,
        X509Chain? presented,
        SslPolicyErrors errors
    )
    {
        if (certificate is not X509Certificate2 leaf)
            throw new AuthenticationException("the broker showed no certificate");
        bool isTrusted = authority is null
            ? !errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors)
            : LeadsTo(authority, leaf, presented);
        if (!isTrusted)
            throw new AuthenticationException(
                "the broker's certificate has expired, or comes from an authority that is not trusted; "
                    + $"{Setting.BrokerCaCertificate} names the PEM file of a private one"
            );
        if (errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
            throw new AuthenticationException($"the broker's certificate is not for the host {host}");
        return true;
    }

    private static bool LeadsTo(PrivateAuthority authority, X509Certificate2 leaf, X509Chain? presented)
    {
        const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
        using var chain = new X509Chain { ChainPolicy = authority.NewPolicy() };
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ServerAuthentication));
        if (presented is not null)
            chain.ChainPolicy.ExtraStore.AddRange(presented.ChainPolicy.ExtraStore);
        return chain.Build(leaf);
    }
}
