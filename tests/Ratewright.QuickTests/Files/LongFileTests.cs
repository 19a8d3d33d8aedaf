using System.Text;
using CsCheck;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Files long enough to be cut into blocks, which threads parse apart.</summary>
public class LongFileTests
{
    private const int Rows = 80_000;

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Every_cell_and_line_is_that_of_the_file(string lineEnd)
    {
        var random = new Random(5);
        var text = new StringBuilder($"A title{lineEnd}id,note,n{lineEnd}");
        List<(string Id, string Note, int Line)> written = [];
        int line = 3;
        for (int row = 0; row < Rows; row++)
        {
            if (random.Next(2_000) == 0)
            {
                text.Append($"{lineEnd}id,note,n{lineEnd}");
                line += 2;
            }

            string id = $"{(random.Next(50) == 0 ? random.Next(row) : row)}";
            bool spansLines = random.Next(4) == 0;
            string note = spansLines
                ? $"say \"é{random.Next(300)}\",{lineEnd}then go"
                : $"a plain remark {random.Next(9)}";
            text.Append($"{id},\"{note.Replace("\"", "\"\"")}\",{row % 3}{lineEnd}");
            written.Add((id, note, line));
            line += spansLines ? 2 : 1;
        }

        int reported = 0;
        var table = Read(Books.File(text.ToString()) with { OnRows = rows => reported += rows });
        Assert.Equal(Rows, reported);
        Assert.Equal(written.DistinctBy(row => row.Id).Count(), table["id"].Distinct);
        var (ids, notes) = (table["id"], table["note"]);
        var read = Enumerable.Range(0, Rows).Select(row => (ids.Text(row), notes.Text(row), table.Place(row)));
        Assert.Equal(written.Select(row => (row.Id, row.Note, $"line {row.Line}")), read);
    }

    [Theory]
    [InlineData("7,x", "line 50002 has 2 cells")]
    [InlineData("Page 2 of 9", "line 50002 holds only the text 'Page 2 of 9'")]
    public void A_fault_far_down_is_named_by_its_line(string fault, string words)
    {
        string half = string.Concat(Enumerable.Repeat("7,a remark,1\n", 50_000));
        Refused(words, () => Read(Books.File($"id,note,n\n{half}{fault}\n{half}")));
    }

    [Fact]
    public void Ids_join_in_any_order_and_any_mix_of_kinds()
    {
        const string Spec =
            "'policies': {'id': 'id', 'rows': 'ROW_KIND_POLICIES'}, 'claims': {'policy_id': 'id', 'amount': 'paid'}";
        var tables = Gen.Select(Gen.Int[1, 1_500], Gen.Int[0, 3], Gen.Int[0, 2], Gen.Int);
        Seeded.ForAll(tables, cases: 40, table =>
        {
            var (count, wordsInTen, shuffledHalves, seed) = table;
            var random = new Random(seed);
            string Word(int number) => number % 2 == 0 ? $"P{number}" : $"POLICY-{number}";
            string Id(int number) => number % 10 < 3 * wordsInTen ? Word(number) : $"{7 * number}";
            string[] ids = [.. Enumerable.Range(1, count).Select(Id)];
            random.Shuffle(ids.AsSpan(0, count * shuffledHalves / 2));
            int[] claimed = [.. Enumerable.Range(0, 30).Select(_ => random.Next(count))];

            // No policy has the id 8.
            string claims = $"id,paid|8,5{string.Concat(claimed.Select(row => $"|{ids[row]},5"))}";
            var read = Extract.Read(Spec, $"id|{string.Join('|', ids)}", claims);
            Assert.Equal(claimed, read.Portfolio.Basis.Costs.Row);
        });
    }

    [Fact]
    public void Codes_widen_as_they_need_to()
    {
        int[] values = [3, 255, 256, 65_535, 65_536, 0];
        var codes = new RowCodes();
        foreach (var (row, value) in values.Index())
        {
            codes.Add(value);
            Assert.Equal(values[..(row + 1)], codes.ToArray());
        }

        Assert.Equal([0, 256], codes.On([5, 2]));
    }

    private static RawTable Read(TableFile file) =>
        file.Read(new TableRequest("t.csv", new FileFormat(), [new("id"), new("note"), new("n")]), new Calculation());
}
