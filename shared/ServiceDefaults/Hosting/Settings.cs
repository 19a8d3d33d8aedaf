using System.Collections;
using System.Globalization;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>A setting is missing or wrong. The message never holds a secret's value.</summary>
public sealed class SettingException(string name, string reason) : Exception($"{name} {reason}");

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
            if (MeantBy(name) is { } meant)
                throw new SettingException(name, $"is not a setting; the nearest is {meant}");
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
            foreach (var limit in typeof(Limits).GetProperties())
            {
                long highest = limit.Name == nameof(Limits.Bytes) ? long.MaxValue : 1 << 30;
                long fallback = (long)limit.GetValue(limits)!;
                limit.SetValue(limits, Number(Limits.Setting(limit.Name), fallback, 1, highest));
            }

            return limits;
        }
    }

    /// <summary>How long to wait at start-up for the broker, the database and the blob store.</summary>
    public TimeSpan StartupWait => Seconds(Setting.StartupSeconds, 20);

    /// <summary>How long a call to the blob store, or an open transaction, may go without progress.</summary>
    public TimeSpan StoreTimeLimit => Seconds(Setting.StoreSeconds, 20);

    public string? this[string name] => _values.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    public static Settings FromEnvironment()
    {
        var variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>();
        return new(variables.Select(entry => KeyValuePair.Create((string)entry.Key, entry.Value as string ?? "")));
    }

    /// <summary>These settings with some replaced; null keeps what is there.</summary>
    public Settings With(params (string Name, string? Value)[] changes)
    {
        var given = changes.Where(change => change.Value is not null);
        var replacements = given.Select(change => KeyValuePair.Create(change.Name, change.Value!));
        return new(_values.Concat(replacements));
    }

    /// <param name="purpose">Completes "is not set: it is…".</param>
    public string Required(string name, string purpose) =>
        this[name] ?? throw new SettingException(name, $"is not set: it is {purpose}");

    /// <summary>The items of a setting, separated by commas.</summary>
    public string[] List(string name) =>
        this[name]?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    public long Number(string name, long fallback, long lowest, long highest)
    {
        if (this[name] is not { } text)
            return fallback;
        if (long.TryParse(text, CultureInfo.InvariantCulture, out long value) && value >= lowest && value <= highest)
            return value;
        throw new SettingException(name, $"must be a whole number from {lowest} to {highest}, not '{text}'");
    }

    public TimeSpan Seconds(string name, long fallback) => TimeSpan.FromSeconds(Number(name, fallback, 1, 2_000_000));

    public bool Flag(string name, bool fallback)
    {
        if (this[name] is not { } text)
            return fallback;
        return bool.TryParse(text, out bool value)
            ? value
            : throw new SettingException(name, $"must be true or false, not '{text}'");
    }

    public Uri Url(string name, string purpose, params string[] schemes)
    {
        Uri.TryCreate(Required(name, purpose), UriKind.Absolute, out var url);
        if (url is { Host.Length: > 0 } && schemes.Contains(url.Scheme))
            return url;
        string starts = string.Join(" or ", schemes.Select(scheme => scheme + "://"));
        throw new SettingException(name, $"must be a URL that starts with {starts}");
    }

    /// <summary>
    /// Tries until <see cref="StartupWait"/> is over, since what a process needs may start beside it.
    /// </summary>
    /// <param name="isTransient">Whether waiting may mend a failure. Others stop start-up at once.</param>
    public async Task ReachAsync(string name, Func<CancellationToken, Task> attempt, Func<Exception, bool> isTransient)
    {
        var pause = TimeSpan.FromMilliseconds(250);
        using var patience = new CancellationTokenSource(StartupWait);
        Exception? cause = null;
        while (true)
        {
            try
            {
                await attempt(patience.Token).WaitAsync(patience.Token);
                return;
            }
            catch (Exception failure) when (failure is not SettingException)
            {
                // The failure before the time ran out tells the operator more than the time-out.
                if (cause is null || failure is not OperationCanceledException)
                    cause = failure;
                if (patience.IsCancellationRequested || !isTransient(failure))
                    throw new SettingException(
                        name,
                        $"names something that cannot be used: {cause.GetBaseException().Message}"
                    );
            }

            await Task.Delay(pause);
        }
    }

    /// <summary>The setting that a name misses by a letter or two, if it is none itself.</summary>
    private static string? MeantBy(string name)
    {
        const int MostTypos = 2;
        if (!name.StartsWith("RATEWRIGHT_", StringComparison.Ordinal) || Setting.All.Contains(name))
            return null;
        string? nearest = Spelling.Nearest(name, Setting.All);
        return nearest is not null && Spelling.Distance(name, nearest) <= MostTypos ? nearest : null;
    }
}
