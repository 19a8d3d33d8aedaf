using Ratewright.Benchmarks;

if (args is [QuoteBenchmark.ServeArgument, var folder])
    return await QuoteBenchmark.ServeAsync(folder);

var benchmarks = new OrderedDictionary<string, Func<Task<double>>>
{
    ["glm"] = GlmBenchmark.RunAsync,
    ["automatic"] = AutomaticBenchmark.RunAsync,
    ["study"] = StudyBenchmarks.ColdAsync,
    ["aggregate"] = AggregateBenchmark.RunAsync,
    ["quote"] = QuoteBenchmark.RunAsync,
    ["book"] = BookBenchmark.RunAsync,
    ["rerate"] = RerateBenchmark.RunAsync,
    ["optimise"] = OptimiseBenchmark.RunAsync,
    ["scale"] = StudyBenchmarks.ScaleAsync,
    ["automatic-scale"] = AutomaticScaleBenchmark.RunAsync,
    ["fanout"] = StudyBenchmarks.FanOutAsync,
    ["huge"] = StudyBenchmarks.HugeAsync,
};
string[] onlyWhenNamed = ["huge"];
if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Usage: tests/bench [{string.Join('|', benchmarks.Keys)}]...");
    return 2;
}

try
{
    foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys.Except(onlyWhenNamed)])
        Console.WriteLine($"{name} {await benchmarks[name]():F2}");
}
finally
{
    Directory.Delete(Bench.Scratch, recursive: true);
}

return 0;
