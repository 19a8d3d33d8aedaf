using System.Net;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>A caller who has only HTTP.</summary>
public sealed class HttpTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private const string Header = """
        {"all_columns": true,
         "spec": {"policies": {"exposure": "years", "claim_count": "claims", "claim_amount": "cost"}}}
        """;

    private readonly HttpClient _http = new() { BaseAddress = new Uri(shared.Server.Http) };

    public void Dispose() => _http.Dispose();

    [Fact]
    public async Task A_form_gives_the_portfolio_that_gRPC_gives_in_one_file_or_several()
    {
        string book = Books.Synthetic(3_000);
        var whole = await Upload(Form(("header", Header), ("policies", book)));
        Assert.Equal((await shared.Server.Clients.Upload(book)).Id, $"{whole["id"]}");

        string[] lines = book.TrimEnd().Split('\n');
        string first = string.Join('\n', lines[..1_001]);
        string second = string.Join('\n', lines[1_001..].Prepend(lines[0]));
        var parts = await Upload(Form(("header", Header), ("policies_file", first), ("policies_file", second)));
        Assert.Equal("3000", $"{parts["quality"]!["policies"]!["rows_read"]}");
    }

    [Fact]
    public async Task A_form_is_bounded_as_an_upload_and_not_as_one_message()
    {
        await using var server = await Server.Start("RATEWRIGHT_MAX_REQUEST_BYTES=2000", "RATEWRIGHT_MAX_BYTES=100000");
        string route = $"{server.Http}/v1/portfolio/UploadPortfolio";
        var small = await _http.PostAsync(route, Form(("header", Header), ("policies", Books.Synthetic(500))));
        Assert.Equal(HttpStatusCode.OK, small.StatusCode);
        var large = await _http.PostAsync(route, Form(("header", Header), ("policies", Books.Synthetic(20_000))));
        Assert.Contains("RATEWRIGHT_MAX_BYTES", await large.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_wrong_form_is_refused_by_its_cause_and_stores_nothing()
    {
        const string Book = "years,claims,cost\n1,0,0\n1,1,50\n1,0,0\n";
        int stored = shared.Server.Blobs.Length;
        async Task Refused(string words, HttpContent form) =>
            Assert.Contains(words, $"{(await Upload(form))["message"]}");

        await Refused("must be the first", Form(("policies", Book), ("header", Header)));
        await Refused("polices: is not a part", Form(("header", Header), ("polices", Book)));
        await Refused("as policies_file", Form(("header", Header), ("policies", Book), ("policies", Book)));
        await Refused("header.spec.policies.exposur:", Form(("header", Header.Replace("exposure", "exposur"))));
        await Refused("multipart/form-data", new StringContent(Book));

        var whole = Form(("header", Header), ("policies", Book));
        string body = await whole.ReadAsStringAsync();
        await Refused("cut short", new StringContent(body[..body.LastIndexOf("1,0,0")], whole.Headers.ContentType));

        _http.DefaultRequestHeaders.Add("Origin", "https://elsewhere.example");
        await Refused("another site's page", Form(("header", Header), ("policies", Book)));
        Assert.Equal(stored, shared.Server.Blobs.Length);
    }

    [Theory]
    [InlineData(
        "{'spec': {'frequency': {'tables': [{}, {'counts': [1, 'x']}]}}}",
        "spec.frequency.tables[1].counts[1]",
        "must be a"
    )]
    [InlineData("{'spec': {'factors': [{'colum': 'zone'}]}}", "spec.factors[0].colum", "the nearest is column")]
    [InlineData("{'spec': {'factors': {'column': 'zone'}}}", "spec.factors", "must be a list")]
    [InlineData("{'spec': {'factors': [{'transform': 'log'}]}}", "spec.factors[0].transform", "TRANSFORM_LOG")]
    [InlineData("{'requestId': 7}", "request_id", "must be text, not 7")]
    public async Task A_fault_in_JSON_names_its_fields_path(string json, string path, string words)
    {
        var (status, body) = await Probes.Post($"{shared.Server.Http}/v1/study/CreateStudy", json.Replace('\'', '"'));
        var error = JsonNode.Parse(body)!;
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Equal(path, $"{error["details"]![1]!["field_violations"]![0]!["field"]}");
        Assert.Contains(words, $"{error["message"]}");
    }

    [Fact]
    public async Task The_OpenAPI_document_is_valid_names_every_route_and_describes_a_real_result()
    {
        string json = await _http.GetStringAsync("/v1/openapi.json");
        var (document, diagnostic) = OpenApiDocument.Parse(json, "json");
        Assert.Empty(diagnostic!.Errors);
        var routes = Rpcs.All.Where(method => !method.IsServerStreaming).Select(method => method.Route());
        Assert.Equal(routes.Order(), document!.Paths.Keys.Order());

        var schemas = JsonNode.Parse(json)!["components"]!["schemas"]!;
        void Conforms(JsonNode value, JsonNode schema)
        {
            if (schema["$ref"] is { } reference)
                schema = schemas[$"{reference}".Split('/')[^1]]!;
            string kind = $"{value.GetValueKind()}"
                .ToLowerInvariant()
                .Replace("true", "boolean")
                .Replace("false", "boolean");
            Assert.Equal($"{schema["type"]}".Replace("integer", "number"), kind);
            foreach (var item in value as JsonArray ?? [])
                Conforms(item!, schema["items"]!);
            foreach (var (name, member) in value as JsonObject ?? [])
            {
                Assert.NotEmpty($"{schema["properties"]![name]!["description"]}");
                Conforms(member!, schema["properties"]![name]!);
            }
        }

        var clients = shared.Server.Clients;
        string spec = "{'factors': [{'column': 'zone'}], 'frequency': {}, 'tariff': {}}";
        string id = await clients.Submit(spec, (await clients.Upload(Books.Synthetic(500))).Id);
        await clients.Result(id);
        var (_, result) = await Probes.Post(
            $"{shared.Server.Http}/v1/study/GetStudyResult",
            $$"""{"study_id": "{{id}}"}"""
        );
        Conforms(JsonNode.Parse(result)!, schemas[StudyResult.Descriptor.FullName]!);
    }

    private static MultipartFormDataContent Form(params (string Name, string Text)[] parts)
    {
        var form = new MultipartFormDataContent();
        foreach (var (place, (name, text)) in parts.Index())
            form.Add(new StringContent(text), name, $"part-{place}.csv");
        return form;
    }

    private async Task<JsonNode> Upload(HttpContent form)
    {
        using var response = await _http.PostAsync("/v1/portfolio/UploadPortfolio", form);
        return JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
    }
}
