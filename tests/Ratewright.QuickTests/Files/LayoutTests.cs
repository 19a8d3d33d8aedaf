using System.Text;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Text files with odd layouts, totals and damage, and files beyond the limits.</summary>
public class LayoutTests
{
    private const string Counted = "{'policies': {'exposure': 'years', 'claim_count': 'claims'}}";

    [Theory]
    [InlineData("years,claims,t\n1,0,12\" wheel\n1,1,x\n1,0,14\" wheel", 3)]
    [InlineData("years,claims,t\n1,0,\"a,\nb\"\n1,1,\"say \"\"x\"\"\"", 2)]
    [InlineData("years\tclaims\n\"1\"\t1\t0\n\"2\"\t1\t1", 2)]
    [InlineData("sep=;\nyears;claims\n1;0\nyears;claims\n1;1\n(2 rows)", 2)]
    [InlineData("t,years,claims\nTotal,1,0\nx,1,1\nTotal,1,1", 3)]
    [InlineData("t,years,claims\na,1,1\nb,1,1\n,2,2", 2)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\n,a Total,2,1\n3,b,1,1\n,b Total,1,1\n,Grand Total,3,2", 3)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\n,a Ergebnis,2,1\n3,b,1,1\n4,b,1,1\n,b Ergebnis,2,2", 4)]
    [InlineData("id,t,years,claims\nTotal,,3,2\n1,a,1,1\n2,a,1,0\n3,b,1,1", 3)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\nTotal,,2,1\nAverage,,1,0.5", 2)]
    public void Odd_but_ordinary_layouts_are_read(string text, int rows) =>
        Assert.Equal(Enumerable.Repeat(1.0, rows), Books.Read(Counted, Books.File(text)).Exposure);

    [Theory]
    [InlineData("t,years,claims\na,0.25,0\na,0.5,0\n,0.75,0\na,1,1")]
    [InlineData("t,years,claims\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\na,1,1")]
    [InlineData("t,years,claims\na,0.5,0\na,0.5,0\nTotal cover,1,0\nTotal cover,0.3,1\na,1,0")]
    public void Rows_that_add_up_by_chance_stay(string text) =>
        Assert.Equal(text.Count(letter => letter == '\n'), Books.Read(Counted, Books.File(text)).Exposure.Length);

    [Theory]
    [InlineData("years,claims\n1,0\n0,5,1", "line 3 has 3 cells")]
    [InlineData("years,claims,t\n1,0,a\n1,1", "line 3 has 2 cells")]
    [InlineData("years,claims,t\n1,0,\"open\n1,1,b", "quotation mark")]
    [InlineData("year,claims\n1,0", "no column 'years'; the nearest is 'year'")]
    [InlineData("years,claims,years\n1,0,1", "2 columns named")]
    [InlineData("years,claims\n-1,0", "negative exposure")]
    [InlineData("years,claims\n1,0.5", "not a claim count")]
    [InlineData("years,claims\n1,1\n1,0\n1,1\n1,0\n1,0\n5,2", "format.totals_row")]
    [InlineData("years,claims\n1,1\n1,0\n1,1\n1,0\n1,0\n5,2\n1,0", "line 7 holds the sum of 5 other rows")]
    [InlineData("years,claims\n417,1\n1.628,0", "ambiguous")]
    [InlineData("years,claims\n", "no row")]
    public void A_broken_table_says_where(string text, string words) =>
        Refused(words, () => Books.Read(Counted, Books.File(text)));

    [Fact]
    public void One_inch_mark_does_not_swallow_a_long_file()
    {
        string text = "years,claims,t\n1,0,12\" wheel" + string.Concat(Enumerable.Repeat("\n1,1,plain", 200_000));
        Assert.Equal(200_001, Books.Read(Counted, Books.File(text)).Exposure.Length);
    }

    [Fact]
    public void One_bad_byte_does_not_turn_UTF8_into_another_code_page() =>
        Refused("line 3 has a byte", () =>
            Books.Read(Counted, new TableFile(new MemoryStream([.. "years,claims,t\n1,0,Été\n1,1,"u8, 0xE9])))
        );

    [Fact]
    public void A_file_cut_short_is_not_a_shorter_file()
    {
        byte[] whole = Packed.Gzip(Encoding.UTF8.GetBytes(Books.Synthetic(20_000)));
        Refused("cut short", () => Books.Read(Counted, new TableFile(new MemoryStream(whole[..^4]))));
    }

    [Fact]
    public void Each_limit_refuses_by_its_setting()
    {
        byte[] endless = Packed.Gzip([.. "years,claims\n1,"u8, .. Enumerable.Repeat((byte)'7', 30_000_000)]);
        byte[] book = Packed.Gzip(Encoding.UTF8.GetBytes(Books.Synthetic(20_000)));
        (Limits, byte[], string)[] cases =
        [
            (new(), endless, "LINE_LENGTH"),
            (new() { Rows = 100 }, book, "ROWS"),
            (new() { Bytes = 300_000 }, book, "BYTES"),
            (new() { Columns = 5 }, book, "COLUMNS"),
            (new() { Levels = 3 }, book, "LEVELS"),
        ];
        foreach (var (limits, bytes, setting) in cases)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Refused($"RATEWRIGHT_MAX_{setting}", () =>
                PortfolioReader.Read(
                    new UploadHeader { Spec = Json<PortfolioSpec>(Counted), LevelColumns = { "zone" } },
                    new TableFile(new MemoryStream(bytes)),
                    null,
                    new Calculation(limits)
                )
            );
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50e6);
        }
    }
}
