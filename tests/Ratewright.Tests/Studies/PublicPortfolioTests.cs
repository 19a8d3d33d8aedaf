using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The public portfolios as they come, with the faults that they are known to have.</summary>
public class PublicPortfolioTests
{
    [Theory]
    [InlineData(
        "freMTPL2freq.csv.gz freMTPL2sev.csv.gz",
        678_013,
        26_444,
        "claims_without_policy=195 long_exposures=1224"
    )]
    [InlineData("freMTPL2freq.csv.gz", 678_013, 36_102, "long_exposures=1224")]
    [InlineData("pg15training.csv.gz", 100_021, 19_428, "duplicate_ids=21")]
    [InlineData("fremotor2freq9907b.csv.gz", 366_354, 58_490, "")]
    [InlineData("besecura.csv", 371, 371, "")]
    [InlineData("swautoins.csv", 2_182, 113_171, "")]
    [InlineData("dataCar.csv.gz", 67_856, 4_937, "")]
    [InlineData("dataOhlsson.csv.gz", 64_548, 693, "zero_exposure=2074")]
    public void A_drafted_study_runs_as_it_is_and_finds_the_known_faults(
        string files,
        int rows,
        int claims,
        string warnings
    )
    {
        var result = RunDraftOf(files.Split());

        var account = result.DataQuality.Policies ?? result.DataQuality.Claims;
        Assert.Equal(rows, account.RowsRead);
        Assert.Equal(rows, account.RowsUsed + account.LeftOut.Sum(part => part.Rows));
        Assert.Equal(claims, result.DataQuality.ClaimCount);
        Assert.Subset(
            result.Warnings.Select(entry => $"{entry.Warning.Code}={entry.Warning.Count}").ToHashSet(),
            warnings.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToHashSet()
        );
        Assert.DoesNotContain(result.Tariff?.Models[0].Rating.Factors ?? [], rated =>
            rated.Factor.Column is "clm" or "ClaimNb" or "IDpol" or "PolNum"
        );
    }

    [Fact]
    public void The_draft_of_Hachemeisters_ratios_gives_their_credibility_premium() =>
        Close(2055.16535, RunDraftOf("hachemeister.csv").Experience.Credibility.Groups[0].Premium, 1e-7);

    [Fact]
    public void Counts_that_disagree_with_the_claims_file_are_reported_with_both_totals()
    {
        var calculation = new Numerics.Calculation();
        using var policies = File.OpenRead(Repo.Reference("data/freMTPL2freq.csv.gz"));
        using var claims = File.OpenRead(Repo.Reference("data/freMTPL2sev.csv.gz"));
        var quality = Books
            .Read(
                "{'policies': {'id': 'IDpol', 'claim_count': 'ClaimNb'}, "
                    + "'claims': {'policy_id': 'IDpol', 'amount': 'ClaimAmount'}}",
                new(policies),
                new(claims),
                calculation
            )
            .Quality;
        Assert.Equal(9_117, quality.CountMismatches);
        Assert.Equal(26_639, quality.Claims.RowsRead);
        Assert.Equal(1_204, quality.Heaps[0].Amount);
        Assert.Contains("36,102 claims against 26,444", calculation.Warned("count_mismatch").Message);
    }

    private static StudyResult RunDraftOf(params string[] files)
    {
        using var scratch = new Scratch();
        var draft = Repo.Cli(["study", "init", .. files.Select(file => Repo.Reference($"data/{file}"))]);
        return scratch.ResultOf(draft.Succeeded().Output);
    }
}
