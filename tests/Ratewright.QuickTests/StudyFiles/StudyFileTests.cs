using CsCheck;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratewright.Numerics;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>The syntax of a study file, its faults, and the files that it names.</summary>
public sealed class StudyFileTests
{
    private static readonly SourceFile Policies = File("p.csv", "a\n1");

    [Fact]
    public void Every_field_of_a_study_can_be_written_and_read_back()
    {
        var fields = Fields(StudySpec.Descriptor, []).ToArray();
        Assert.Contains(fields, path => path[^1].Name == "valuation_date");
        foreach (var path in fields)
        {
            var spec = new StudySpec { Name = "all" };
            SetExample(spec, path);

            // The files are not the point here.
            string place = string.Join('.', path.Select(field => field.Name));
            if (
                place.EndsWith(".file", StringComparison.Ordinal)
                && !place.StartsWith("portfolio", StringComparison.Ordinal)
            )
                continue;
            if (spec.Portfolio is { Policies: null, Claims: null })
                spec.Portfolio.Policies = new PolicyTable();
            var read = StudyFile.Parse(
                StudyText.Of(spec),
                "",
                new SentFiles([]),
                new Calculation().Limits,
                portfolioId: "stored"
            );
            Assert.True(spec.Equals(read.Spec), place);
        }
    }

    [Fact]
    public void Any_text_reads_back_as_it_was_written()
    {
        var awkward = Gen.Char["ab :#-'\"\\\n\t[]{},&*!|>%@`~é\u2028\u00A00."];
        Seeded.ForAll(Gen.String[awkward, 1, 8], cases: 300, text =>
        {
            var spec = new StudySpec { Name = text, Factors = { new Tariff.V1.Factor { Column = text } } };
            Assert.Equal(spec, Study(StudyText.Of(spec)).Spec);
        });
    }

    [Fact]
    public void A_key_takes_one_name_or_a_list()
    {
        var portfolio = Study(
            """
            portfolio:
              policies: {file: [p.csv], id: [Policy, Vehicle], where: {column: Year, min: 2020}}
              claims: {file: [p.csv, q.csv], policy_id: [Policy, Vehicle], id: [Claim], amount: [Paid, Reserve]}
              valuation_date: 2024-12-31
            """,
            Policies,
            File("q.csv", "")
        ).Spec.Portfolio;
        var expected = Expect.Json<PortfolioSpec>(
            """
            {'policies': {'file': 'p.csv', 'id_columns': ['Policy', 'Vehicle'],
                          'where': [{'column': 'Year', 'min': '2020'}]},
             'claims': {'files': ['p.csv', 'q.csv'], 'policy_id_columns': ['Policy', 'Vehicle'],
                        'id': 'Claim', 'amount_columns': ['Paid', 'Reserve']},
             'valuation_date': '2024-12-31'}
            """
        );
        Assert.Equal(expected, portfolio);
    }

    [Fact]
    public void An_empty_list_of_severity_factors_makes_severity_flat()
    {
        var models = Study(
            "tariff: {models: [{severity_factors: [], perils: [{peril: glass, severity_factors: []}]}, "
                + "{severity_factors: [a]}, {}]}"
        ).Spec.Tariff.Models;
        Assert.Equal([true, false, false], models.Select(model => model.FlatSeverity));
        Assert.True(models[0].Perils[0].FlatSeverity);
    }

    [Theory]
    [InlineData(
        "name: a\nfactors: [{column: a, monotone: up}]",
        2,
        "'factors[0].monotone' must be one of rising, falling"
    )]
    [InlineData("factors:\n- column: a\n  location: {lat: b}", 3, "the nearest valid key is 'latitude'")]
    [InlineData("factors: [{column: a, location: [b, c]}]", 1, "needs keys and values, such as latitude")]
    [InlineData("tariff:\n  models:\n  - automatic: true", 3, "write automatic: {}")]
    [InlineData("tariff: {review: {max_increase: 15%}}", 1, "write 0.15")]
    [InlineData("portfolio:\n  policies: {file: p.csv,\n    id: []}", 3, "this list is empty")]
    [InlineData("portfolio:\n  policies: {file: [p.csv, ./p.csv]}", 2, "p.csv is named twice")]
    [InlineData("portfolio:\n  policies:\n    file: '*.parquet'", 3, "no file matches")]
    [InlineData("name: a\nportfolio: {claims: {file: ../p.csv}}", 2, "among those sent with the study (p.csv)")]
    public void A_fault_names_its_line_and_its_cure(string text, int line, string words)
    {
        var fault = Assert.Throws<StudyFileException>(() => Study(text, Policies));
        Assert.Contains(words, fault.Reason);
        Assert.Equal(line, fault.Line);
    }

    [Theory]
    [InlineData("factors[1].base", "", 7)]
    [InlineData("", "policies.exposure: give a column of exposure or two dates", 4)]
    [InlineData("", "p.csv: there is no column 'Zone'", 6)]
    [InlineData("", "p.csv, line 9: too many cells", 3)]
    [InlineData("", "the server is away", null)]
    public void A_later_error_is_put_beside_its_line(string field, string message, int? line)
    {
        const string Text =
            "portfolio:\n  policies:\n    file: p.csv\n    exposure: Years\nfactors:\n- Zone\n- {column: Use, base: x}";
        Assert.Equal(line, Study(Text, Policies).LineAtFault(field, message));
    }

    [Theory]
    [InlineData("book", "book/2.csv book/10.csv book/year=2023/a.csv")]
    [InlineData("book/*.CSV", "book/2.csv book/10.csv")]
    [InlineData("book\\**\\a.csv", "book/year=2023/a.csv")]
    [InlineData("[book/10.csv, book/?.csv]", "book/10.csv book/2.csv")]
    public void A_table_is_a_folder_a_pattern_or_a_list(string file, string expected)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["book/year=2023"]);
        foreach (
            string name in (string[])["10.csv", "2.csv", "year=2023/a.csv", "_SUCCESS", ".hidden.csv", "~$open.csv"]
        )
            scratch.Write($"book/{name}", "a\n1");
        string path = scratch.Write("study.yaml", $"portfolio:\n  policies:\n    file: {file}");
        Assert.Equal(
            expected,
            string.Join(' ', StudyFile.Load(path, new Calculation().Limits).Policies.Select(part => part.Name))
        );
    }

    /// <summary>The path to each field that is no message.</summary>
    private static IEnumerable<FieldDescriptor[]> Fields(MessageDescriptor type, FieldDescriptor[] above) =>
        type
            .Fields.InDeclarationOrder()
            .Where(field => !above.Contains(field))
            .SelectMany(field =>
                field.FieldType == FieldType.Message
                    ? Fields(field.MessageType, [.. above, field])
                    :
                    [
                        [.. above, field],
                    ]
            );

    private static void SetExample(IMessage message, ReadOnlySpan<FieldDescriptor> path)
    {
        var field = path[0];
        object value = field.FieldType switch
        {
            FieldType.Message => field.MessageType.Parser.ParseFrom(ByteString.Empty),
            FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, field.EnumType.Values[^1].Number),
            FieldType.String => "a: b",
            FieldType.Double => 1e-7,
            FieldType.Int32 => 3,
            FieldType.Int64 => 3L,
            FieldType.Bool => true,
            _ => throw new NotSupportedException($"A study file cannot set {field.FullName}."),
        };
        if (value is IMessage inner)
            SetExample(inner, path[1..]);
        if (!field.IsRepeated)
        {
            field.Accessor.SetValue(message, value);
            return;
        }

        var list = (System.Collections.IList)field.Accessor.GetValue(message);
        list.Add(value);
        list.Add(value);
    }
}
