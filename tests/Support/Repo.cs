using System.Diagnostics;

namespace Ratewright.Tests;

public sealed record Ran(int Code, string Output, string Error)
{
    public Ran Succeeded()
    {
        Assert.True(Code == 0, $"exit code {Code}\n{Output}\n{Error}");
        return this;
    }
}

/// <summary>The checkout, its programs, and what a test may have to skip for.</summary>
public static class Repo
{
    public static string Root { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public static string At(string path) => Path.Combine(Root, path);

    public static string Reference(string path)
    {
        string? folder = Environment.GetEnvironmentVariable("RATEWRIGHT_REFERENCE");
        Assert.SkipWhen(
            string.IsNullOrEmpty(folder),
            "RATEWRIGHT_REFERENCE does not name the folder of the public portfolios"
        );
        return Path.GetFullPath(Path.Combine(folder, path), Root);
    }

    public static string Tool(string name)
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not installed");
        return found;
    }

    /// <summary>A program that tests/run installs from conda-forge.</summary>
    public static string CondaTool(string folder, string name)
    {
        string path = At($"artifacts/programs/{folder}/bin/{name}");
        Assert.SkipUnless(
            File.Exists(path),
            $"{name} is not installed: tests/run -explicit only does it, given micromamba"
        );
        return path;
    }

    public static string Program(string project) =>
        Path.Combine(
            Root,
            "artifacts/bin",
            $"Ratewright.{project}",
            new DirectoryInfo(AppContext.BaseDirectory).Name,
            project == "Cli" ? "ratewright.dll" : $"Ratewright.{project}.dll"
        );

    public static Ran Cli(params string[] arguments) => CliWith([], arguments);

    /// <param name="environment">As NAME=value.</param>
    public static Ran CliWith(string[] environment, params string[] arguments) =>
        Run(CliCommand(arguments), environment);

    public static string[] CliCommand(params string[] arguments) => ["dotnet", Program("Cli"), .. arguments];

    /// <param name="environment">As NAME=value.</param>
    public static Process Start(string[] command, string[]? environment = null, string? folder = null)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder ?? Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        string[] settings = [.. environment ?? [], "MASSTRANSIT_USAGE_TELEMETRY=false", "MSBUILDDISABLENODEREUSE=1"];
        foreach (string[] pair in settings.Select(setting => setting.Split('=', 2)))
            start.Environment[pair[0]] = pair[1];
        return Process.Start(start)!;
    }

    public static Ran Run(string[] command, string[]? environment = null, string? folder = null) =>
        Finish(Start(command, environment, folder));

    public static Ran Finish(Process process)
    {
        using (process)
        {
            Task<string> Read(StreamReader stream) =>
                Task.Factory.StartNew(
                    stream.ReadToEnd,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            var (output, error) = (Read(process.StandardOutput), Read(process.StandardError));
            if (!process.WaitForExit(TimeSpan.FromMinutes(8)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end in 8 minutes");
            }

            return new Ran(process.ExitCode, output.Result, error.Result);
        }
    }

    /// <summary>Polls until something is so.</summary>
    public static async Task Until(Func<Task<bool>> condition, string what, int seconds = 120)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
            Assert.True(clock.Elapsed.TotalSeconds < seconds, $"gave up waiting until {what}");
    }

    public static Task Until(Func<bool> condition, string what, int seconds = 120) =>
        Until(() => Task.FromResult(condition()), what, seconds);
}
