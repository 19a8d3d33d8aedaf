using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>How a factor's column is read from a table.</summary>
public static class Factors
{
    /// <summary>Whether its cells are numbers, to band or to transform, and not levels.</summary>
    public static bool TakesNumber(this Factor factor) =>
        factor.Breaks.Count > 0 || factor.Transform != Transform.Unspecified;
}
