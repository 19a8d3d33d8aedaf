using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Ratewright.ServiceDefaults;

/// <summary>The issuer's signing keys, fetched again as soon as a token names a new one.</summary>
/// <remarks>
/// The library's own cache looks again in the background, every five minutes at most, and refuses meanwhile.
/// </remarks>
internal sealed class IssuerKeys : IConfigurationManager<OpenIdConnectConfiguration>
{
    /// <summary>The longest wait for one of the issuer's documents.</summary>
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Tokens that name unknown keys share one fetch in this time, so that they cannot flood the issuer.
    /// </summary>
    private static readonly TimeSpan BetweenFetches = TimeSpan.FromSeconds(1);

    private readonly string _description;
    private readonly Documents _documents;
    private readonly Lock _turn = new();

    private volatile ConfigurationManager<OpenIdConnectConfiguration> _cache;
    private Task? _nextFetch;
    private long _fetchedAt;

    public IssuerKeys(Uri issuer, PrivateAuthority? authority, ILogger logger)
    {
        _description = $"{issuer.AbsoluteUri.TrimEnd('/')}/.well-known/openid-configuration";
        _documents = new Documents(issuer, authority, logger);
        _cache = NewCache();
    }

    public Task<OpenIdConnectConfiguration> GetConfigurationAsync(CancellationToken cancel) =>
        _cache.GetConfigurationAsync(cancel);

    public void RequestRefresh() => _cache.RequestRefresh();

    /// <summary>Returns once the key is known, or the issuer has been asked for it.</summary>
    /// <param name="keyId">Empty for a token that names none.</param>
    /// <exception cref="InvalidOperationException">The keys cannot be fetched.</exception>
    public async Task LookForAsync(string keyId)
    {
        var known = await GetConfigurationAsync(CancellationToken.None);
        if (keyId.Length == 0 || known.SigningKeys.Any(key => key.KeyId == keyId))
            return;

        Task fetch;
        lock (_turn)
            fetch = _nextFetch ??= Task.Run(FetchSoonAsync);
        await fetch;
    }

    private ConfigurationManager<OpenIdConnectConfiguration> NewCache() =>
        new(_description, new OpenIdConnectConfigurationRetriever(), _documents);

    private async Task FetchSoonAsync()
    {
        var rest = BetweenFetches - Stopwatch.GetElapsedTime(_fetchedAt);
        if (rest > TimeSpan.Zero)
            await Task.Delay(rest);

        // A token that comes from here on may be newer than this fetch, and waits for the next.
        lock (_turn)
        {
            _fetchedAt = Stopwatch.GetTimestamp();
            _nextFetch = null;
        }

        var fresh = NewCache();
        await fresh.GetConfigurationAsync(CancellationToken.None);
        _cache = fresh;
    }

    /// <summary>Fetches the issuer's description and keys within a time limit, and logs each failure.</summary>
    private sealed class Documents(Uri issuer, PrivateAuthority? authority, ILogger logger) : IDocumentRetriever
    {
        private readonly HttpDocumentRetriever _http = new(Client(authority)) { RequireHttps = !issuer.IsLoopback };

        public async Task<string> GetDocumentAsync(string address, CancellationToken cancel)
        {
            try
            {
                return await _http.GetDocumentAsync(address, cancel);
            }
            catch (Exception failure)
            {
                logger.LogError(
                    "The token issuer that {Setting} names cannot be reached at {Address}: {Reason}",
                    Setting.JwtIssuer,
                    address,
                    failure.GetBaseException().Message
                );
                throw;
            }
        }

        private static HttpClient Client(PrivateAuthority? authority)
        {
            var handler = new SocketsHttpHandler();
            handler.SslOptions.CertificateChainPolicy = authority?.NewPolicy();
            return new HttpClient(handler) { Timeout = TimeLimit };
        }
    }
}
