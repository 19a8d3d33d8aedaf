using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Ratewright.ServiceDefaults;

/// <summary>The static bearer tokens of the settings, kept as hashes.</summary>
internal sealed class StaticKeys
{
    private const int ShortestKey = 16;
    private const int FingerprintBytes = 4;

    private readonly List<(byte[] Hash, string Permission)> _keys = [];

    /// <exception cref="SettingException">A key is too short.</exception>
    public StaticKeys(Settings settings)
    {
        Add(settings, Setting.QuoteKeys, Permission.Quote);
        Add(settings, Setting.StudyKeys, Permission.Studies);
        Add(settings, Setting.PublishKeys, Permission.Publish);
        Add(settings, Setting.ReadKeys, Permission.Read);
    }

    public bool IsEmpty => _keys.Count == 0;

    /// <returns>Null if the request bears none of the keys.</returns>
    public ClaimsIdentity? Identify(HttpRequest request)
    {
        const string Prefix = "Bearer ";
        string header = request.Headers.Authorization.ToString();
        if (!header.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
            return null;
        byte[] hash = Hash(header[Prefix.Length..].Trim());
        var matches = _keys.FindAll(key => CryptographicOperations.FixedTimeEquals(key.Hash, hash));
        if (matches.Count == 0)
            return null;

        var identity = new ClaimsIdentity(KeyHandler.Name);
        identity.AddClaim(new Claim(Caller.SubjectClaim, $"key:{Convert.ToHexStringLower(hash, 0, FingerprintBytes)}"));
        identity.AddClaims(matches.Select(key => new Claim(Caller.ScopeClaim, key.Permission)));
        return identity;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private void Add(Settings settings, string setting, string permission)
    {
        foreach (string key in settings.List(setting))
        {
            if (key.Length < ShortestKey)
                throw new SettingException(setting, $"holds a key of fewer than {ShortestKey} characters");
            _keys.Add((Hash(key), permission));
        }
    }
}
