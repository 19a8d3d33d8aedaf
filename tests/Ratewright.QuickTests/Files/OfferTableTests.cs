using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;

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
}
