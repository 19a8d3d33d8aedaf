using System.Diagnostics;

namespace Ratewright.Tests;

/// <summary>A program that runs beside a test, and is killed when the test disposes of it.</summary>
internal sealed class Running(Process process) : IDisposable
{
    public int Id => process.Id;

    /// <param name="environment">As NAME=value.</param>
    public static Running Start(string[] command, string[]? environment = null) =>
        new(Repo.Start(command, environment));

    /// <summary>The next address that <c>ratewright serve</c> prints: that of gRPC, and then that of HTTP.</summary>
    public async Task<string> NextAddress()
    {
        string? line = await process.StandardOutput.ReadLineAsync();
        Assert.True(line is not null, "the server ended before it gave its address");
        return line.Split()[1];
    }

    /// <summary>The first line of its log that has these words. The rest of the log is discarded.</summary>
    public async Task<string> UntilLogged(string words)
    {
        string? line;
        do line = await process.StandardError.ReadLineAsync();
        while (line is not null && !line.Contains(words));
        Assert.True(line is not null, $"the program ended before it logged '{words}'");
        DiscardLog();
        return line;
    }

    /// <summary>A log that nobody reads would fill its pipe and stop the program.</summary>
    public void DiscardLog() => _ = process.StandardError.ReadToEndAsync();

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
