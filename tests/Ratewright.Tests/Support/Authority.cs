using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>A private certificate authority, made for one test.</summary>
public sealed class Authority
{
    private readonly X509Certificate2 _root;

    public Authority()
    {
        var request = Request($"authority {Guid.NewGuid():N}", ECDsa.Create(ECCurve.NamedCurves.nistP256));
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        _root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    public string Pem => _root.ExportCertificatePem();

    /// <param name="host">A name or an address.</param>
    public X509Certificate2 Issue(string host = "127.0.0.1")
    {
        var names = new SubjectAlternativeNameBuilder();
        if (IPAddress.TryParse(host, out var address))
            names.AddIpAddress(address);
        else
            names.AddDnsName(host);
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request("server", key);
        request.CertificateExtensions.Add(names.Build());
        var now = DateTimeOffset.UtcNow;
        return request
            .Create(_root, now.AddHours(-1), now.AddHours(1), RandomNumberGenerator.GetBytes(8))
            .CopyWithPrivateKey(key);
    }

    /// <summary>The settings of a server that shows one of its certificates, whose files go into the folder.</summary>
    public string[] ServerSettings(Scratch folder, string host = "127.0.0.1")
    {
        var certificate = Issue(host);
        string key = certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();
        return
        [
            $"{Setting.TlsCertificate}={folder.Write("tls.crt", certificate.ExportCertificatePem())}",
            $"{Setting.TlsKey}={folder.Write("tls.key", key)}",
        ];
    }

    private static CertificateRequest Request(string name, ECDsa key) =>
        new($"CN={name}", key, HashAlgorithmName.SHA256);
}
