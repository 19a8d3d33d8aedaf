namespace Ratewright.Portfolios;

/// <summary>Looks up a factor that a study gives by period, for the rows of a table outside the study.</summary>
public static class FactorsByPeriod
{
    /// <summary>
    /// The column is read as a study reads its own, so that 2023, FY2023 and 2023-06-30 are one period.
    /// </summary>
    /// <param name="setting">The name of the factors in the study, for the error.</param>
    /// <returns>Each row's factor; 1 where its period has none.</returns>
    /// <exception cref="InputException">The column's periods are of another length than the factors'.</exception>
    public static double[] ByRow(
        RawTable table,
        TextColumn column,
        string setting,
        IEnumerable<(string Period, double Factor)> factors,
        Calculation calculation
    )
    {
        var given = factors.Select(entry => (Period: PeriodText.Parse(entry.Period), entry.Factor)).ToArray();
        var periods = PeriodColumn.Read(table, column, calculation.Aside(), SchemeOf(given[0].Period));
        var unit = periods.Scheme.Unit;
        Require.That(
            given.All(entry => entry.Period.In(unit) is not null),
            "",
            $"column '{column.Name}' of {table.Name} holds {periods.Scheme.Plural}, "
                + $"and the study's {setting} are for other periods; "
                + "write the periods as the study's own table does"
        );

        var factorOf = given.ToDictionary(entry => (double)entry.Period.In(unit)!.Value, entry => entry.Factor);
        double[] factorOfCode = Array.ConvertAll(periods.NumberOfCode, number => factorOf.GetValueOrDefault(number, 1));
        return column.ByRow(factorOfCode);
    }

    /// <returns>Null for a name such as 2011-12, which may be a year or a month.</returns>
    private static PeriodScheme? SchemeOf(PeriodText named) =>
        named.LabelledYear is null ? named.AsBound(null)?.Scheme : null;
}
