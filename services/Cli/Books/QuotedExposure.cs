using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

namespace Ratewright.Cli;

/// <summary>Reads the time to price from a table of policies to quote.</summary>
internal static class QuotedExposure
{
    /// <summary>The columns that give it. A start without an end serves only for ages.</summary>
    public static WantedColumn[] Columns(PolicyTable roles) =>
        Exposures.Columns(roles.EndDate.Length > 0 ? roles : new PolicyTable(roles) { StartDate = "" });

    /// <returns>Years by row, with NaN where a cell is missing; null if the table gives no exposure.</returns>
    public static double[]? Years(RawTable table, PolicyTable roles, Calculation calculation)
    {
        var wanted = Columns(roles);
        string[] absent = [.. wanted.Select(column => column.Name).Where(name => table.Find(name) is null)];
        if (absent.Length > 0)
        {
            string names = string.Join(" or ", absent.Select(name => $"'{name}'"));
            string message =
                $"{table.Name} has no column {names}, from which the study took the exposure, "
                + "so every policy is priced for one year.";
            calculation.Warn("exposure_not_given", message);
            return null;
        }

        return wanted.Length == 0 ? null : Exposures.Years(table, roles, calculation);
    }
}
