using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Ratewright.ServiceDefaults;

/// <summary>The OpenID Connect issuer whose JWTs are accepted.</summary>
internal sealed class TokenIssuer
{
    public const string Scheme = "ratewright.jwt";

    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    private readonly Uri _address;
    private readonly string _name;
    private readonly string _audience;

    /// <exception cref="SettingException">The issuer or the audience is missing or wrong.</exception>
    public TokenIssuer(Settings settings)
    {
        _address = settings.Url(Setting.JwtIssuer, "the issuer of the tokens for the audience", "https", "http");
        if (_address.Scheme == "http" && !_address.IsLoopback)
            throw new SettingException(Setting.JwtIssuer, "must use https, since the signing keys are fetched from it");
        _name = settings[Setting.JwtIssuer]!;
        _audience = settings.Required(Setting.JwtAudience, "the audience that tokens must name");
    }

    /// <summary>Whether a request's token could not be judged, for want of the issuer's keys.</summary>
    public static bool WasUnreachable(HttpContext http) => http.Items.ContainsKey(typeof(TokenIssuer));

    public void Configure(JwtBearerOptions options, ILogger<TokenIssuer> logger)
    {
        var documents = new Documents(_address, logger);
        options.MapInboundClaims = false;
        options.TokenValidationParameters = new TokenValidationParameters
        {
            ValidIssuer = _name,
            ValidAudience = _audience,
            ClockSkew = ClockSkew,
        };
        options.ConfigurationManager = new ConfigurationManager<OpenIdConnectConfiguration>(
            $"{_address.AbsoluteUri.TrimEnd('/')}/.well-known/openid-configuration",
            new OpenIdConnectConfigurationRetriever(),
            documents
        );
        options.Events = new JwtBearerEvents
        {
            OnMessageReceived = AwaitKeysAsync,
            OnAuthenticationFailed = failed =>
            {
                // The issuer may have turned to a key that could not be fetched.
                if (failed.Exception is SecurityTokenSignatureKeyNotFoundException && documents.LastFetchFailed)
                    MarkUnreachable(failed.HttpContext);
                return Task.CompletedTask;
            },
        };
    }

    private static void MarkUnreachable(HttpContext http) => http.Items[typeof(TokenIssuer)] = true;

    // The validator takes a failure to fetch the keys for a bad token. Once fetched, they are answered from memory.
    private static async Task AwaitKeysAsync(MessageReceivedContext received)
    {
        bool looksLikeJwt = received.Request.Headers.Authorization.ToString().Count('.') >= 2;
        if (!looksLikeJwt)
        {
            received.NoResult();
            return;
        }

        try
        {
            await received
                .Options.ConfigurationManager!.GetConfigurationAsync(CancellationToken.None)
                .WaitAsync(2 * TimeLimit);
        }
        catch (Exception failure) when (failure is InvalidOperationException or TimeoutException)
        {
            MarkUnreachable(received.HttpContext);
            received.Fail(failure);
        }
    }

    /// <summary>Fetches the issuer's description and keys within a time limit, and logs each failure.</summary>
    private sealed class Documents(Uri issuer, ILogger logger) : IDocumentRetriever
    {
        private readonly HttpDocumentRetriever _http = new(new HttpClient { Timeout = TimeLimit })
        {
            RequireHttps = !issuer.IsLoopback,
        };

        public bool LastFetchFailed { get; private set; }

        public async Task<string> GetDocumentAsync(string address, CancellationToken cancel)
        {
            try
            {
                string document = await _http.GetDocumentAsync(address, cancel);
                LastFetchFailed = false;
                return document;
            }
            catch (Exception failure)
            {
                LastFetchFailed = true;
                logger.LogError(
                    "The token issuer that {Setting} names cannot be reached at {Address}: {Reason}",
                    Setting.JwtIssuer,
                    address,
                    failure.GetBaseException().Message
                );
                throw;
            }
        }
    }
}
