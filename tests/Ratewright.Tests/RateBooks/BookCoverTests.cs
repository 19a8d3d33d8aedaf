using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// Liability costs 100 a year in zone A and 200 in B, for all. Damage costs 300 and 150, for the holders of full cover,
/// who alone have an excess.
/// </summary>
public sealed class BookCoverTests : IDisposable
{
    private const string Portfolio = """
        portfolio:
          policies:
            file: cells.csv
            rows: cells
            exposure: Years
            perils:
              - {name: liability, claim_count: NL, claim_amount: CL}
              - {name: damage, claim_count: ND, claim_amount: CD}
            covers: [{peril: damage, where: [{column: Cover, levels: [Full]}]}]
        factors: [Zone]
        tariff: {folds: 0}
        """;

    private readonly Scratch _scratch = new();

    public BookCoverTests()
    {
        const string Cells = """
            Cover,Zone,Excess,Years,NL,CL,ND,CD
            Full,A,250,100,10,10000,30,30000
            Full,B,250,300,60,60000,45,45000
            Basic,A,,500,50,50000,0,0
            Basic,B,,100,20,20000,0,0
            """;
        _scratch.Write("cells.csv", Cells);
        _scratch.Write("quote.csv", "Cover,Zone,Excess\nFull,A,250\nBasic,B,\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_perils_tables_and_base_rate_are_solved_on_its_holders()
    {
        const string Book = """
            peril,factor,level,relativity
            liability,(base),,150
            damage,(base),,200
            ,Zone,A,1
            ,Zone,B,1
            damage,Excess,250,1
            """;
        var result = Run(
            "selected",
            Book,
            Portfolio,
            ", selections: [{peril: damage, factor: Zone, level: B, relativity: 1}]"
        );
        Close([1, 2, 1, 0.5], result.Cells("Zone").Select(cell => cell.Indicated), 1e-7);
        Close([600, 400, 100, 300], result.Cells("Zone").Select(cell => cell.Exposure));
        Close([100, 75_000 / 400.0], result.RateBook.BaseRates.Select(rate => rate.Selected), 1e-7);

        // With no premium column, each cover's current premium is the current book's.
        var covers = result.Tariff.Review.Covers;
        Close([140_000 / 150_000.0 - 1, 75_000 / 80_000.0 - 1], covers.Select(cover => cover.Change), 1e-6);
        Close([287.5, 200], Premiums("selected"), 1e-7);

        // The book that the study wrote says who holds what by itself.
        Run("read", File.ReadAllText(_scratch["selected/rate-book.csv"]), sections: "");
        Close([287.5, 200], Premiums("read"), 1e-7);
    }

    [Fact]
    public void A_book_for_the_whole_policy_meets_the_sum_of_the_covers_held()
    {
        const string Book = "factor,level,relativity\n(base),,100\nCover,Basic,1\nCover,Full,2\n";
        var result = Run("whole", Book, Portfolio);
        Close([145_000 / 400.0, 70_000 / 600.0], Premiums("whole"), 1e-7);
        Close(215_000 / 140_000.0 - 1, result.Tariff.Review.Change, 1e-7);
    }

    private StudyResult Run(string name, string book, string sections, string settings = "")
    {
        _scratch.Write("book.csv", book);
        return _scratch.ResultOf($"{sections}\nrate_book: {{current: {{file: book.csv}}{settings}}}", name);
    }

    private double[] Premiums(string folder)
    {
        var quoted = Repo.Cli("quote", _scratch[folder], _scratch["quote.csv"]).Succeeded();
        return new PriceTable(quoted.Output).Figures("premium");
    }
}
