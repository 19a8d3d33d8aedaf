using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Portfolio = Ratewright.Portfolios.Portfolio;

namespace Ratewright.Tests;

/// <summary>Small tables, with bars between their rows, read as an upload would be.</summary>
internal sealed class Extract
{
    private Extract(Portfolio portfolio, Calculation calculation)
    {
        Portfolio = portfolio;
        Calculation = calculation;
    }

    public Portfolio Portfolio { get; }

    public Calculation Calculation { get; }

    public DataQuality Quality => Portfolio.Quality;

    public string[] Codes => [.. Calculation.Warnings.Select(warning => warning.Code)];

    /// <param name="spec">The fields of a portfolio's spec, without the braces.</param>
    /// <param name="columns">Further fields of the header.</param>
    public static Extract Read(string spec, string? policies, string? claims = null, string columns = "")
    {
        static TableFile? File(string? rows) => rows is null ? null : Books.File(rows.Replace('|', '\n'));
        return Read(spec, File(policies), File(claims), columns);
    }

    public static Extract Read(string spec, TableFile? policies, TableFile? claims = null, string columns = "")
    {
        var header = Expect.Json<UploadHeader>($"{{'spec': {{{spec}}}{(columns.Length > 0 ? ", " : "")}{columns}}}");
        var calculation = new Calculation();
        var portfolio = PortfolioReader.Read(header, policies, claims, calculation);

        // Whatever the test, the account must close.
        foreach (var account in new[] { portfolio.Quality.Policies, portfolio.Quality.Claims }.OfType<TableAccount>())
            Assert.Equal(account.RowsRead, account.RowsUsed + account.LeftOut.Sum(part => part.Rows));
        if (portfolio.Quality.Policies is { } rows)
            Assert.Equal(rows.ExposureRead, portfolio.Exposure.Sum() + rows.LeftOut.Sum(part => part.Exposure), 1e-6);
        return new Extract(portfolio, calculation);
    }

    public Warning Warned(string code) => Calculation.Warned(code);

    public IEnumerable<string> Levels(string name) =>
        Portfolio.Column(name).RowCodes.Select(code => Portfolio.Column(name).Levels![code]);

    public IEnumerable<double> Numbers(string name) =>
        Portfolio.Column(name).RowCodes.Select(code => Portfolio.Column(name).Numbers![code]);
}
