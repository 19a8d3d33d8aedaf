using System.Text.Json.Nodes;

namespace Ratewright.Tests;

public sealed class JoinedFormTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private const string Header = """
        {"spec": {"policies": {"id": "id", "exposure": "years", "claim_count": "claims", "claim_amount": "cost",
                               "join": {}}}}
        """;

    [Theory]
    [InlineData("joined")]
    [InlineData("joined_file")]
    public async Task A_form_takes_the_table_that_is_joined_to_the_policies(string part)
    {
        using var http = new HttpClient();
        using var form = new MultipartFormDataContent
        {
            { new StringContent(Header), "header" },
            { new StringContent("id,years\nA,1\nB,1\nC,0.5\n"), "policies", "policies.csv" },
            { new StringContent("id,claims,cost\nC,1,700\nA,2,500\nB,0,0\n"), part, "losses.csv" },
        };

        using var answer = await http.PostAsync($"{shared.Server.Http}/v1/portfolio/UploadPortfolio", form);

        var portfolio = JsonNode.Parse(await answer.Content.ReadAsStringAsync())!;
        Assert.True(answer.IsSuccessStatusCode, $"{portfolio["message"]}");
        Assert.Equal(1_200, (double)portfolio["quality"]!["claim_cost"]!);
    }
}
