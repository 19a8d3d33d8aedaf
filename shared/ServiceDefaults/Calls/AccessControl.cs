using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Ratewright.ServiceDefaults;

/// <summary>Checks the bearer token of every request but health probes, whatever its route.</summary>
/// <remarks>Quoting needs the quote permission, reflection needs either, and everything else needs the studies permission.</remarks>
internal sealed class AccessControl
{
    private const string QuoteScope = "ratewright.quote";
    private const string StudiesScope = "ratewright.studies";
    private const int ShortestKey = 16;

    private readonly (byte[] Hash, string Scope)[] _keys;
    private readonly Func<string, Task<string[]?>>? _readJwt;

    public AccessControl(Settings settings, bool loopback)
    {
        IEnumerable<(byte[], string)> Keys(string setting, string scope) =>
            (settings[setting] ?? "")
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(key =>
                    key.Length >= ShortestKey
                        ? (Hash(key), scope)
                        : throw new SettingException(setting, $"holds a key of fewer than {ShortestKey} characters")
                );

        _keys = [.. Keys(Setting.QuoteKeys, QuoteScope), .. Keys(Setting.StudyKeys, StudiesScope)];
        _readJwt =
            settings[Setting.JwtIssuer] is null && settings[Setting.JwtAudience] is null ? null : JwtReader(settings);
        if (IsOpen && !settings.Flag(Setting.AllowAnonymous, false) && !loopback)
            throw new SettingException(
                Setting.Host,
                $"reaches beyond loopback, so the server needs authentication: set {Setting.StudyKeys}, {Setting.QuoteKeys} or {Setting.JwtIssuer}, or else {Setting.AllowAnonymous}=true"
            );
    }

    private bool IsOpen => _keys.Length == 0 && _readJwt is null;

    public static bool IsHealth(PathString path) =>
        path.StartsWithSegments("/healthz") || path.StartsWithSegments("/grpc.health.v1.Health");

    public Task CheckAsync(HttpContext http, RequestDelegate next) =>
        IsOpen || IsHealth(http.Request.Path) ? next(http) : AuthoriseAsync(http, next);

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static Func<string, Task<string[]?>> JwtReader(Settings settings)
    {
        var issuer = settings.Url(Setting.JwtIssuer, "the issuer of the tokens for the audience", "https", "http");
        if (issuer.Scheme == "http" && !issuer.IsLoopback)
            throw new SettingException(Setting.JwtIssuer, "must use https, since the signing keys are fetched from it");
        var handler = new JsonWebTokenHandler();
        var rules = new TokenValidationParameters
        {
            ValidIssuer = settings[Setting.JwtIssuer],
            ValidAudience = settings.Required(Setting.JwtAudience, "the audience that tokens must name"),
            ClockSkew = TimeSpan.FromSeconds(30),
            ConfigurationManager = new ConfigurationManager<OpenIdConnectConfiguration>(
                $"{issuer.AbsoluteUri.TrimEnd('/')}/.well-known/openid-configuration",
                new OpenIdConnectConfigurationRetriever(),
                new HttpDocumentRetriever { RequireHttps = !issuer.IsLoopback }
            ),
        };
        return async token =>
            await handler.ValidateTokenAsync(token, rules) is { IsValid: true } result
                ?
                [
                    .. result
                        .ClaimsIdentity.Claims.Where(claim => claim.Type is "scope" or "scp" or "roles")
                        .SelectMany(claim => claim.Value.Split(' ')),
                ]
                : null;
    }

    private static Task RefuseAsync(HttpContext http, StatusCode code, string message)
    {
        var status = Failures.Describe(code, message);
        if (http.Request.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) != true)
            return JsonDoor.WriteAsync(http, status);
        http.Response.ContentType = "application/grpc";
        (http.Response.Headers["grpc-status"], http.Response.Headers["grpc-message"]) = ($"{(int)code}", message);
        http.Response.Headers["grpc-status-details-bin"] = Convert.ToBase64String(
            Google.Protobuf.MessageExtensions.ToByteArray(status)
        );
        return Task.CompletedTask;
    }

    private async Task AuthoriseAsync(HttpContext http, RequestDelegate next)
    {
        string header = http.Request.Headers.Authorization.ToString(),
            path = http.Request.Path.Value ?? "";
        string[]? scopes = header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? await ScopesAsync(header[7..].Trim())
            : null;
        string needed = path
            is "/ratewright.tariff.v1.TariffService/Quote"
                or "/ratewright.tariff.v1.TariffService/StreamQuotes"
                or "/v1/tariff/Quote"
            ? QuoteScope
            : StudiesScope;
        if (scopes is null)
            await RefuseAsync(http, StatusCode.Unauthenticated, "a valid bearer token is needed");
        else if (
            scopes.Contains(needed)
            || (path.StartsWith("/grpc.reflection.", StringComparison.Ordinal) && scopes.Contains(QuoteScope))
        )
            await next(http);
        else
            await RefuseAsync(http, StatusCode.PermissionDenied, $"the token lacks the permission {needed}");
    }

    /// <returns>Null if the token is not valid.</returns>
    private async Task<string[]?> ScopesAsync(string token)
    {
        byte[] hash = Hash(token);
        string[] scopes =
        [
            .. _keys.Where(key => CryptographicOperations.FixedTimeEquals(key.Hash, hash)).Select(key => key.Scope),
        ];
        return scopes.Length > 0 ? scopes
            : _readJwt is null ? null
            : await _readJwt(token);
    }
}
