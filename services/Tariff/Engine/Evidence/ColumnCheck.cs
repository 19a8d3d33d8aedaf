using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>Actual against expected at one level: of the claims, or for Tweedie of the cost.</summary>
/// <param name="StandardError">Of the ratio, from random variation alone.</param>
/// <param name="CostRatio">The same ratio of the capped cost; null without amounts.</param>
public sealed record LevelCheck(
    string Level,
    double Exposure,
    double Actual,
    double Expected,
    double Ratio,
    double StandardError,
    double? CostRatio
);

/// <summary>Actual against expected by the levels of one column, on the rows fitted.</summary>
/// <param name="InModel">A term of the tariff reads the column.</param>
public sealed record ColumnCheck(string Column, bool InModel, IReadOnlyList<LevelCheck> Levels)
{
    private const int Bands = 10;
    private const int MostValuesAsLevels = 24;

    /// <summary>
    /// A column as levels: those of the study's factor if it has any, or else its own, or tenths of a number.
    /// </summary>
    internal static CodedFactor Banded(
        string name,
        IReadOnlyList<Factor> factors,
        RatingData data,
        Calculation calculation
    )
    {
        var named = factors.FirstOrDefault(factor => Level.SameName(factor.Column, name));
        var column = named?.WithoutCodes(data.Column(name)) ?? data.Column(name);
        var factor = named is { IsNumeric: false } ? named : FactorOf(name, column, data.Exposure);
        return CodedFactor.Code(factor, column, calculation.Aside());
    }

    internal static ColumnCheck Of(CodedFactor column, Rating rating, RatingData data, Prediction predicted)
    {
        var levels = column.Categories!;
        double[] Expected(double[] rates) => [.. rates.Zip(data.Exposure, (rate, years) => rate * years)];
        double[] actualByRow = predicted.Frequency is null ? data.RowLosses() : data.RowClaims(data.Perils);
        double[] expectedByRow = Expected(predicted.Frequency ?? predicted.Rates);
        double[] years = levels.Sum(data.Exposure);
        double[] actual = levels.Sum(actualByRow);
        double[] expected = levels.Sum(expectedByRow);
        double[] variance = predicted.Frequency is null
            ? VarianceOfCost(levels, actualByRow, expectedByRow, data.Exposure)
            : expected;
        double[] CostRatios(double[] costRates)
        {
            double[] actualCost = levels.Sum(data.RowLosses());
            double[] expectedCost = levels.Sum(Expected(costRates));
            return [.. actualCost.Zip(expectedCost, (own, fitted) => own / fitted)];
        }

        double[]? costRatios = predicted.Cost is null ? null : CostRatios(predicted.Cost);

        LevelCheck At(int level) =>
            new(
                levels.Labels[level],
                years[level],
                actual[level],
                expected[level],
                actual[level] / expected[level],
                Math.Sqrt(variance[level]) / expected[level],
                costRatios?[level]
            );
        bool isInModel = rating.Factors.Any(rated => Level.SameName(rated.Factor.Column, column.Column));
        return new ColumnCheck(
            column.Column,
            isInModel,
            [.. Selection.Where(years.Length, level => expected[level] > 0).Select(At)]
        );
    }

    /// <summary>Levels stay as they are. A number gets a band for each of a few values, or else its tenths.</summary>
    private static Factor FactorOf(string name, Column column, double[] exposure)
    {
        if (column.Numbers is not { } numbers)
            return new Factor(name);
        if (column.Levels is not null && numbers.Length <= MostValuesAsLevels)
            return new Factor(name);

        double[] yearsByCode = Selection.SumByCode(column.RowCodes, numbers.Length, exposure);
        var spread = NumberSpread.Of(numbers, yearsByCode);
        double[] breaks = spread.Breaks(spread.Values.Length > MostValuesAsLevels ? Bands : MostValuesAsLevels);
        return new Factor(name)
        {
            Breaks = breaks.Length > 0 ? breaks : [spread.Values.FirstOrDefault()],
            Missing = Missing.OwnLevel,
        };
    }

    /// <summary>Tweedie's at the usual power, with the dispersion of the whole portfolio.</summary>
    private static double[] VarianceOfCost(Categories levels, double[] actual, double[] expected, double[] years)
    {
        double[] shape =
        [
            .. expected.Zip(years, (cost, own) => own * Math.Pow(cost / own, TweedieMethod.DefaultPower)),
        ];
        double dispersion = actual.Zip(expected, (own, fitted) => Math.Pow(own - fitted, 2)).Sum() / shape.Sum();
        return Array.ConvertAll(levels.Sum(shape), sum => sum * dispersion);
    }
}
