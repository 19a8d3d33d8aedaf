namespace Ratewright.Tests;

/// <summary>One embedded system for all the tests of a class.</summary>
public sealed class SharedServer : IAsyncLifetime
{
    public Server Server { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Server = await Server.Start();

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}
