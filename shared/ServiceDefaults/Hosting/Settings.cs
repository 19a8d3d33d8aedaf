using System.Collections;
using System.Globalization;
using System.Reflection;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>A setting is missing or wrong. The message never holds a secret's value.</summary>
public sealed class SettingException(string name, string reason) : Exception($"{name} {reason}");

/// <summary>The names of the environment variables. The limits' names come from <see cref="Limits"/>.</summary>
public static class Setting
{
    public const string Host = "RATEWRIGHT_HOST";
    public const string GrpcPort = "RATEWRIGHT_GRPC_PORT";
    public const string HttpPort = "RATEWRIGHT_HTTP_PORT";
    public const string BrokerUrl = "RATEWRIGHT_BROKER_URL";
    public const string Database = "RATEWRIGHT_DATABASE";
    public const string Migrate = "RATEWRIGHT_MIGRATE";
    public const string BlobFolder = "RATEWRIGHT_BLOB_FOLDER";
    public const string S3Endpoint = "RATEWRIGHT_S3_ENDPOINT";
    public const string S3Region = "RATEWRIGHT_S3_REGION";
    public const string S3Bucket = "RATEWRIGHT_S3_BUCKET";
    public const string S3AccessKey = "RATEWRIGHT_S3_ACCESS_KEY";
    public const string S3SecretKey = "RATEWRIGHT_S3_SECRET_KEY";
    public const string TlsCertificate = "RATEWRIGHT_TLS_CERTIFICATE";
    public const string TlsKey = "RATEWRIGHT_TLS_KEY";
    public const string QuoteKeys = "RATEWRIGHT_QUOTE_KEYS";
    public const string StudyKeys = "RATEWRIGHT_STUDY_KEYS";
    public const string JwtIssuer = "RATEWRIGHT_JWT_ISSUER";
    public const string JwtAudience = "RATEWRIGHT_JWT_AUDIENCE";
    public const string AllowAnonymous = "RATEWRIGHT_ALLOW_ANONYMOUS";
    public const string ComputeThreads = "RATEWRIGHT_COMPUTE_THREADS";
    public const string MaxBacklog = "RATEWRIGHT_MAX_BACKLOG";
    public const string MaxStarts = "RATEWRIGHT_MAX_STARTS";
    public const string StepSeconds = "RATEWRIGHT_STEP_SECONDS";
    public const string StudySeconds = "RATEWRIGHT_STUDY_SECONDS";
    public const string ResendSeconds = "RATEWRIGHT_RESEND_SECONDS";
    public const string DrainSeconds = "RATEWRIGHT_DRAIN_SECONDS";
    public const string StartupSeconds = "RATEWRIGHT_STARTUP_SECONDS";
    public const string Token = "RATEWRIGHT_TOKEN";
    public const string CaCertificate = "RATEWRIGHT_CA_CERTIFICATE";

    public static IReadOnlyList<string> All { get; } =
    [
        .. typeof(Setting).GetFields().Select(field => (string)field.GetRawConstantValue()!),
        .. typeof(Limits).GetProperties().Select(limit => Limits.Setting(limit.Name)),
    ];
}

/// <summary>A process's settings. An empty value counts as absent.</summary>
public sealed class Settings
{
    private readonly Dictionary<string, string> _values;

    /// <exception cref="SettingException">A name is a near miss of a real setting.</exception>
    public Settings(IEnumerable<KeyValuePair<string, string>> values)
    {
        _values = [];
        foreach (var (name, value) in values)
        {
            _values[name] = value.Trim();
            if (
                name.StartsWith("RATEWRIGHT_", StringComparison.Ordinal)
                && !Setting.All.Contains(name)
                && Spelling.Nearest(name, Setting.All) is { } meant
                && Spelling.Distance(name, meant) <= 2
            )
                throw new SettingException(name, $"is no setting; the nearest is {meant}");
        }
    }

    /// <summary>The standard OpenTelemetry variables.</summary>
    public IEnumerable<KeyValuePair<string, string?>> Telemetry =>
        _values
            .Where(entry => entry.Key.StartsWith("OTEL_", StringComparison.Ordinal) && entry.Value.Length > 0)
            .Select(entry => new KeyValuePair<string, string?>(entry.Key, entry.Value));

    public Limits Limits
    {
        get
        {
            var limits = new Limits();
            foreach (
                PropertyInfo limit in typeof(Limits)
                    .GetProperties()
                    .Where(limit => this[Limits.Setting(limit.Name)] is not null)
            )
                limit.SetValue(
                    limits,
                    Number(
                        Limits.Setting(limit.Name),
                        0,
                        1,
                        limit.Name == nameof(Limits.Bytes) ? long.MaxValue : 1 << 30
                    )
                );
            return limits;
        }
    }

    /// <summary>How long to wait at start-up for the broker, the database and the blob store.</summary>
    public TimeSpan StartupWait => Seconds(Setting.StartupSeconds, 20);

    public string? this[string name] => _values.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    public static Settings FromEnvironment() =>
        new(
            Environment
                .GetEnvironmentVariables()
                .Cast<DictionaryEntry>()
                .Select(entry => KeyValuePair.Create((string)entry.Key, entry.Value as string ?? ""))
        );

    /// <summary>These settings with some replaced; null keeps what is there.</summary>
    public Settings With(params (string Name, string? Value)[] changes) =>
        new(
            _values.Concat(
                changes
                    .Where(change => change.Value is not null)
                    .Select(change => KeyValuePair.Create(change.Name, change.Value!))
            )
        );

    /// <param name="purpose">Completes "is not set: it is…".</param>
    public string Required(string name, string purpose) =>
        this[name] ?? throw new SettingException(name, $"is not set: it is {purpose}");

    public long Number(string name, long fallback, long lowest, long highest) =>
        this[name] is not { } text ? fallback
        : long.TryParse(text, CultureInfo.InvariantCulture, out long value) && value >= lowest && value <= highest
            ? value
        : throw new SettingException(name, $"must be a whole number from {lowest} to {highest}, not '{text}'");

    public TimeSpan Seconds(string name, long fallback) => TimeSpan.FromSeconds(Number(name, fallback, 1, 2_000_000));

    public bool Flag(string name, bool fallback) =>
        this[name] is not { } text ? fallback
        : bool.TryParse(text, out bool value) ? value
        : throw new SettingException(name, $"must be true or false, not '{text}'");

    public Uri Url(string name, string purpose, params string[] schemes) =>
        Uri.TryCreate(Required(name, purpose), UriKind.Absolute, out var url)
        && schemes.Contains(url.Scheme)
        && url.Host.Length > 0
            ? url
            : throw new SettingException(
                name,
                $"must be a URL that starts with {string.Join(" or ", schemes.Select(scheme => scheme + "://"))}"
            );

    /// <summary>Tries until <see cref="StartupWait"/> is over, since what a process needs may start beside it.</summary>
    /// <param name="passing">Whether a failure may pass. Others stop start-up at once.</param>
    public async Task ReachAsync(string name, Func<CancellationToken, Task> attempt, Func<Exception, bool> passing)
    {
        using var patience = new CancellationTokenSource(StartupWait);
        for (Exception? last = null; ; await Task.Delay(250))
        {
            try
            {
                await attempt(patience.Token).WaitAsync(patience.Token);
                return;
            }
            catch (Exception failure) when (failure is not SettingException)
            {
                last = failure is OperationCanceledException ? last ?? failure : failure;
                if (patience.IsCancellationRequested || !passing(failure))
                    throw new SettingException(
                        name,
                        $"names something that cannot be used: {last.GetBaseException().Message}"
                    );
            }
        }
    }
}
