using Ratewright.Contracts;
using Ratewright.Reporting;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

public sealed class ReportWordingTests
{
    [Fact]
    public void A_tariff_without_loadings_indicates_no_change_and_its_base_frequency_keeps_its_digits()
    {
        using var scratch = new Scratch();
        scratch.Write("book.csv", WorkbenchTests.WithPremiums(Books.Synthetic(1_000)));
        string study = scratch.Write(
            "study.yaml",
            """
            portfolio:
              policies: {file: book.csv, exposure: years, claim_count: claims, claim_amount: cost, premium: premium}
            tariff: {folds: 0}
            """
        );

        string printed = Repo.Cli("study", "run", study, "--out", scratch["out"]).Succeeded().Output;
        string report = File.ReadAllText(scratch["out/report.html"]);
        Assert.All([printed, report], text => Assert.Contains("No rate change can be indicated yet", text));
        Assert.DoesNotContain("The indicated rate change is", printed);

        var data = ContractJson.Parser.Parse<StudyResult>(File.ReadAllText(scratch["out/result.json"])).DataQuality;
        Assert.Contains($"<td>{data.ClaimCount / data.Exposure:F4}</td>", report);
    }

    [Fact]
    public void Two_balances_near_zero_differ_by_what_they_do_to_the_price() =>
        Expect.Close(0.99462 / 1.0001 - 1, new TariffDifference("all", "loadings", "balance", 0.0001, -0.00538).Change);
}
