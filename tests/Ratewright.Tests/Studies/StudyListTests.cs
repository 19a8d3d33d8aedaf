using Ratewright.Studies.V1;

namespace Ratewright.Tests;

public class StudyListTests
{
    [Fact]
    public async Task Studies_are_found_by_name_and_state_across_pages_and_up_to_a_limit()
    {
        await using var server = await Server.Start();
        await AreFiltered(server.Clients);
        string[] filters = ["--name", "motor", "--state", "succeeded", "--limit", "1"];
        string listed = Repo.Cli(["study", "list", .. filters, "--server", server.Grpc]).Succeeded().Output;
        Assert.EndsWith("motor 100%", Assert.Single(listed.Trim().Split('\n').Skip(1)));
    }

    /// <summary>The same holds on either database.</summary>
    internal static async Task AreFiltered(Clients clients)
    {
        (string Name, string Counts)[] studies =
        [
            ("Motor 1000", "9, 1"),
            ("motor 100%", "9, 1"),
            ("fleet", "9, 1"),
            ("MOTOR, empty", ""),
        ];
        foreach (var (name, counts) in studies)
            await clients.Run($"{{'name': '{name}', 'frequency': {{'tables': [{{'counts': [{counts}]}}]}}}}");

        async Task<List<string>> Names(ListStudiesRequest request)
        {
            List<string> names = [];
            request.PageSize = 1;
            do
            {
                var page = await clients.Studies.ListStudiesAsync(request);
                names.AddRange(page.Studies.Select(study => study.Name));
                request.PageToken = page.NextPageToken;
            } while (request.PageToken.Length > 0);
            return names;
        }

        Assert.Equal(["MOTOR, empty", "motor 100%", "Motor 1000"], await Names(new() { Name = "moTor" }));
        Assert.Equal(["motor 100%"], await Names(new() { Name = "100%" }));
        Assert.Equal(["MOTOR, empty"], await Names(new() { Name = "motor", State = StudyState.Failed }));
    }
}
