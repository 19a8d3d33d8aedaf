namespace Ratewright.Benchmarks;

/// <summary>A program's cold runs.</summary>
/// <param name="Seconds">Their median.</param>
/// <param name="Megabytes">Their largest peak of resident memory.</param>
internal sealed record Timing(string Name, double Seconds, double Megabytes, string Output)
{
    public override string ToString() => $"{Name} {Seconds:F2} s and at most {Megabytes:F0} MB";
}

/// <summary>Times the tool and its peers in turns, so that a slow spell of the machine meets them all.</summary>
internal static class Race
{
    /// <summary>The Python with polars and glum, which tests/bench installs if it can.</summary>
    private const string FastestPython = "artifacts/peers/bin/python";

    /// <summary>The usual peer, followed by the fastest one if that is installed.</summary>
    /// <param name="arguments">The same for both scripts.</param>
    public static (string Name, string[] Command)[] Peers(
        (string Name, string Script) usual,
        (string Name, string Script) fastest,
        params string[] arguments
    )
    {
        string[] Command(string python, string script) => [python, $"tests/Benchmarks/peers/{script}", .. arguments];

        var always = (usual.Name, Command("/usr/bin/python3", usual.Script));
        if (File.Exists(FastestPython))
            return [always, (fastest.Name, Command(FastestPython, fastest.Script))];
        Bench.Say($"{fastest.Name} is not installed, so the ratio is against {usual.Name}, which is slower.");
        return [always];
    }

    /// <returns>In the order of the programs.</returns>
    public static async Task<Timing[]> RunAsync(int rounds, params (string Name, string[] Command)[] programs)
    {
        var runs = Array.ConvertAll(programs, _ => new List<(string Output, double Seconds, double Megabytes)>());
        for (int round = 0; round < rounds; round++)
        {
            foreach (var (program, own) in programs.Zip(runs))
                own.Add(await Bench.RunAsync(program.Command));
        }

        return
        [
            .. programs.Zip(runs, (program, own) =>
                new Timing(
                    program.Name,
                    Bench.Median(own.Select(run => run.Seconds)),
                    own.Max(run => run.Megabytes),
                    own[0].Output
                )
            ),
        ];
    }
}
