using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

public class OfferTableTests
{
    [Fact]
    public void Offers_keep_their_rows_and_columns_through_the_store()
    {
        var header = Expect.Json<UploadHeader>(
            "{'spec': {'policies': {}}, 'offers': {'flags': ['lapsed'], 'prices': ['offered']}, "
                + "'level_columns': ['zone']}"
        );
        var file = Books.File("zone;offered;lapsed\nB;1.204,50;oui\nA;99,5;non\nA;99,5;non\n");
        using var stored = new MemoryStream();
        PortfolioFormat.Write(OfferReader.Read(header, file, new Calculation()), stored);
        stored.Position = 0;
        var offers = PortfolioFormat.Read(stored);

        double[] Numbers(string name) => offers.Column(name).RowCodes.Lookup<double>(offers.Column(name).Numbers!);
        Assert.Equal([1, 0, 0], Numbers("lapsed"));
        Assert.Equal([1204.5, 99.5, 99.5], Numbers("offered"));
        Assert.Equal(["B", "A", "A"], offers.Column("zone").RowCodes.Lookup<string>(offers.Column("zone").Levels!));
    }

    [Theory]
    [InlineData("1980", "1995")]
    [InlineData("1980-03-01", "1995-11-30")]
    [InlineData("19800301", "19951130")]
    public void Offers_may_not_give_dates_of_birth_for_a_factor_that_is_rated_as_an_age(string first, string second)
    {
        var refusal = Assert.Throws<InputException>(() => OffersBorn(first, second));
        Assert.Contains("column 'born' holds dates or years", refusal.Message);
    }

    [Fact]
    public void Offers_give_a_rated_age_as_it_is_with_its_codes()
    {
        var born = OffersBorn("44", "999").Column("born");
        Assert.Equal([44, 999], born.RowCodes.Lookup<double>(born.Numbers!));
    }

    private static Portfolios.Portfolio OffersBorn(string first, string second)
    {
        var study = Expect.Json<StudySpec>(
            "{'factors': [{'column': 'born', 'age': true, 'breaks': [40], 'missing_codes': [999]}], "
                + "'demand': {'lapsed': 'lapsed', 'offered': 'offered', 'factors': [{'column': 'born'}]}}"
        );
        var file = Books.File($"born,offered,lapsed\n{first},100,1\n{second},110,0\n");
        return OfferReader.Read(UploadColumns.OfOffers(study), file, new Calculation());
    }
}
