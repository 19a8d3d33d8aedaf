using Ratewright.Numerics;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>A model of the synthetic book, and a short way to fit any model.</summary>
internal static class GlmFits
{
    public static Factor[] Factors { get; } =
    [new("zone") { Base = "Z0" }, new("use") { Base = "U0" }, new("age") { Transform = Transform.Linear }];

    public static string[][] Crossed { get; } =
    [
        ["zone", "use"],
        ["use", "age"],
    ];

    public static ModelFit Fit(
        RatingData data,
        Factor[] factors,
        Model? model = null,
        Calculation? calculation = null
    ) => new ModelFitter(data, factors, model ?? new(""), calculation ?? new Calculation()).Fit();
}
