<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:t="http://purl.org/petal/1.0/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <channel t:define="home create_href: site/host https">
    <title t:content="site/name"/>
    <link>$home</link>
    <item t:repeat="post limit: posts 2">
      <title t:content="post/title"/>
      <link t:content="string:${home}/${lc: post/slug}"/>
      <dc:creator t:define="id post/author" t:condition="id" t:content="authors/var:id"/>
      <pubDate>${date: post/time} (${us_date: post/day})</pubDate>
      <description t:content="post/body"/>
    </item>
  </channel>
</rss>
