using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>An embedded system to price on. It starts while the command reads its files.</summary>
internal sealed class LocalPricing(Settings settings) : IAsyncDisposable
{
    private readonly Task<Connection> _starting = Task.Run(() => Connection.OpenAsync(null, settings));

    /// <summary>Waits for the system, and stores the tariffs in it, which checks them.</summary>
    public async Task<Connection> HoldingAsync(IEnumerable<Tariff.V1.Tariff> tariffs, CancellationToken cancellation)
    {
        var connection = await _starting;
        foreach (var tariff in tariffs)
            await connection.Tariffs.CreateTariffAsync(
                new CreateTariffRequest { Tariff = tariff },
                cancellationToken: cancellation
            );
        return connection;
    }

    public async ValueTask DisposeAsync()
    {
        await ((Task)_starting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_starting.IsCompletedSuccessfully)
            await _starting.Result.DisposeAsync();
    }
}
