using System.Runtime.CompilerServices;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Adds up the exposure, counts its odd rows, and decides whether the rows are policies or summed cells.
/// </summary>
internal sealed class ExposureAudit(PolicyRows policies, DataQuality quality, Calculation calculation)
{
    private const double MostYearsOfAPolicyRow = 5;
    private const int DaysInLeapYear = 366;
    private const double UnderADay = 1.0 / (DaysInLeapYear + 1);

    private readonly CheckedTable _table = policies.Table;

    public void Check(PerilClaims claims)
    {
        AddUp();
        WarnOfIdleRows(claims);
        JudgeRows(policies.Spec.Rows);
    }

    // A whole leap year, counted in days, is not odd.
    private bool IsLong(int row) => policies.Exposure[row] is > 1 and not DaysInLeapYear / Day.InYear;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUp()
    {
        for (int row = 0; row < _table.Rows; row++)
        {
            if (!_table.IsUsed(row))
                continue;
            quality.Exposure += policies.Exposure[row];
            quality.LongExposures += IsLong(row) ? 1 : 0;
            quality.ShortExposures += policies.Exposure[row] < UnderADay ? 1 : 0;
        }
    }

    private void WarnOfIdleRows(PerilClaims claims)
    {
        int[] idle = [.. _table.RowsFor(Reason.ZeroExposure)];
        if (idle.Length == 0)
            return;
        string Example(int row) =>
            _table.Raw.Place(row) + (claims.ClaimsOfRow(row) > 0 ? $", with {claims.ClaimsOfRow(row)} claims" : "");
        calculation.Warn(
            "zero_exposure",
            $"{idle.Length:N0} rows have no exposure, "
                + $"and are left out with their {idle.Sum(claims.ClaimsOfRow):N0} claims.",
            idle.Length,
            idle.OrderByDescending(claims.ClaimsOfRow).Select(Example)
        );
    }

    private void JudgeRows(RowKind declared)
    {
        double mean = quality.Exposure / quality.Policies.RowsUsed;
        bool seemSummed = declared == RowKind.Unspecified && mean > MostYearsOfAPolicyRow;
        Require.That(
            !seemSummed || policies.Spec.Exposure.Length > 0,
            "",
            $"{_table.Raw.Name}: the rows average {mean:N0} years between their dates. "
                + "If the dates are misread, write them as 2024-01-31; "
                + "if far end dates stand for none, set portfolio.valuation_date; "
                + "otherwise set policies.rows to policies"
        );
        quality.IsSummed = declared == RowKind.Cells || seemSummed;
        if (seemSummed)
            calculation.Warn(
                "summed_cells_assumed",
                $"The rows average {mean:N0} years of exposure, so they are taken as summed cells. "
                    + "Set policies.rows to say so or, if the exposure is not in years, exposure_unit."
            );
        else if (!quality.IsSummed && quality.LongExposures > 0)
            calculation.Warn(
                "long_exposures",
                $"{quality.LongExposures:N0} rows have more than a year of exposure. They are kept as they are.",
                quality.LongExposures,
                _table.RowsFor(Reason.Used).Where(IsLong).Select(_table.Raw.Place)
            );
    }
}
