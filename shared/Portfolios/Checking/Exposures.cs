using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads each row's time on risk, from a column or from two dates.</summary>
public static class Exposures
{
    /// <summary>The columns that the table's settings name for it.</summary>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static WantedColumn[] Columns(PolicyTable spec)
    {
        bool dated = spec.StartDate.Length + spec.EndDate.Length > 0;
        Require.That(
            !dated || (spec.StartDate.Length > 0 && spec.EndDate.Length > 0),
            "policies.end_date",
            "start_date and end_date go together"
        );
        Require.That(
            !dated || spec.Exposure.Length == 0,
            "policies.exposure",
            "give a column of exposure or two dates, not both"
        );
        Require.That(
            spec.ExposureUnit == ExposureUnit.Unspecified || spec.Exposure.Length > 0,
            "policies.exposure_unit",
            "needs a column of exposure"
        );
        return dated ? [new(spec.StartDate), new(spec.EndDate)]
            : spec.Exposure.Length > 0 ? [new(spec.Exposure, Summed: true)]
            : [];
    }

    /// <returns>Years by row; NaN where a cell is missing.</returns>
    /// <exception cref="InputException">An exposure is negative.</exception>
    public static double[] Years(RawTable table, PolicyTable spec)
    {
        if (spec.StartDate.Length > 0)
            return Cover.Of(table, spec).Years();
        if (spec.Exposure.Length == 0)
            return [.. Enumerable.Repeat(1.0, table.Rows)];
        var column = table[spec.Exposure];
        double perYear = spec.ExposureUnit switch
        {
            ExposureUnit.Months => 12,
            ExposureUnit.Days => 365,
            _ => 1,
        };
        return column.ByRow([
            .. table
                .Numbers(column)
                .Select(
                    (value, code) =>
                        value is < 0 or > 1e12
                            ? throw table.FaultOfCell(
                                column,
                                code,
                                value < 0 ? "is a negative exposure" : "is too large for an exposure"
                            )
                            : value / perYear
                ),
        ]);
    }
}
